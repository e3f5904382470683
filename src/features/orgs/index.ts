import type { Site } from '../../app';
import type { Feature } from '../../feature';
import type { Actor } from '../../services/audit/audit-log';
import { libraryWhileOff } from './off';
import type { OrgsLibrary } from './types';

const NAMES = ['ORGS', 'ORG_INVITATION_URL'] as const;

export interface Settings {
  isOn: boolean;
  /** A front end's own page, in place of ours. */
  page: string | undefined;
}

export const orgs: Feature<Settings, (typeof NAMES)[number]> = {
  name: 'orgs',
  settingNames: { own: NAMES },
  readSettings: (read) => ({
    isOn: read.flag('ORGS', false),
    page: read.url('ORG_INVITATION_URL', ['http:', 'https:'], 'https://app.example.com/invitation')
      ?.href,
  }),
  start: async (services, { isOn, page }) =>
    isOn ? (await import('./start')).start(services, page) : undefined,
  loadUi: () => import('./ui'),
  loadCommands: () => import('./commands'),
};

/** `auth.requireMember` and `auth.orgs`. `application` is the host's code, as an actor. */
export async function orgsLibraryOf(site: Site, application: Actor): Promise<OrgsLibrary> {
  const { isOn } = site.config.features[orgs.name] as Settings;
  return isOn ? (await import('./library')).orgsLibrary(site, application) : libraryWhileOff();
}
