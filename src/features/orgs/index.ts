import type { Feature } from '../../feature';
import { accountRule } from './account-rule';
import { addOrgCommands } from './commands';
import { errors } from './errors';
import { ORG_ACTIONS } from './events';
import { look } from './look';
import { libraryWhileOff } from './off';

const NAMES = ['ORGS', 'ORG_INVITATION_URL'] as const;

export interface Settings {
  isOn: boolean;
  /** A front end's own page, in place of ours. */
  page: string | undefined;
}

export const orgs: Feature<Settings, (typeof NAMES)[number]> = {
  name: 'orgs',
  look,
  errors,
  auditActions: [...ORG_ACTIONS],
  settingNames: { own: NAMES },
  addCommands: addOrgCommands,
  loadLuggage: async () => (await import('./luggage')).luggage,
  readSettings: (read) => ({
    isOn: read.flag('ORGS', false),
    page: read.url('ORG_INVITATION_URL', ['http:', 'https:'], 'https://app.example.com/invitation')
      ?.href,
  }),
  async start(parts, { isOn, page }) {
    // Also while off: a command may run without the server's settings.
    const always = { accountRule: { apply: accountRule(parts), errors: [errors.LAST_OWNER] } };
    if (!isOn) return { ...always, library: libraryWhileOff };
    const { running } = await import('./running');
    return { ...always, ...running(parts, page) };
  },
};
