import { assertMailIsSet } from '../../config/mail';
import type { Feature } from '../../feature';

export interface Settings {
  isOn: boolean;
  /** A front end's own page, in place of ours. */
  page: string | undefined;
}

export const emailSignIn: Feature<Settings, 'EMAIL_SIGN_IN' | 'EMAIL_SIGN_IN_URL'> = {
  name: 'email-sign-in',
  settingNames: { own: ['EMAIL_SIGN_IN', 'EMAIL_SIGN_IN_URL'] },
  readSettings(read, { mail }) {
    const isOn = read.flag('EMAIL_SIGN_IN', false);
    if (isOn) assertMailIsSet(mail, 'EMAIL_SIGN_IN');
    const page = read.url(
      'EMAIL_SIGN_IN_URL',
      ['http:', 'https:'],
      'https://app.example.com/login',
    );
    return { isOn, page: page?.href };
  },
  rules: ({ isOn }) => ({ mailboxOpens: isOn }),
  start: async (services, { isOn, page }) =>
    isOn ? (await import('./start')).start(services, page) : undefined,
};
