import { assertMailIsSet } from '../../config/mail';
import { siteOf } from '../../config/web';
import type { Feature } from '../../feature';
import { EmailSignInController } from './controller';
import { EmailCheck } from './email-check';
import { EmailCodes } from './email-codes';
import { look } from './look';
import { codeMail } from './mail';
import { emailSignInRoutes } from './routes';

export interface Settings {
  isOn: boolean;
  /** A front end's own page, in place of ours. */
  page: string | undefined;
}

export const emailSignIn: Feature<Settings, 'EMAIL_SIGN_IN' | 'EMAIL_SIGN_IN_URL'> = {
  name: 'email-sign-in',
  look,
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
  start(parts, settings) {
    if (!settings.isOn) return {};
    const { config, store, tickets, secrets, mailer, signingIn, people } = parts;
    const { users } = store;
    const emailCodes = new EmailCodes(tickets, secrets);
    const emailCheck = new EmailCheck({ ...parts, ...signingIn, ...people, users, emailCodes });
    const page = (): string => settings.page ?? `${siteOf(config.web)}/login`;
    return {
      view: {},
      rules: { mailboxOpens: true },
      completion: { way: 'email', complete: emailCheck.complete },
      mail: { 'sign-in': codeMail({ users, emailCodes, mailer, page }) },
      http: ({ enter }) => ({
        routes: emailSignInRoutes(
          new EmailSignInController({ ...people, emailCheck, enter, config }),
        ),
      }),
    };
  },
};
