import type { Site } from '../../app';
import { ApiError, SetupError } from '../../errors';
import type { Feature } from '../../feature';
import type { Actor } from '../../services/audit/audit-log';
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

const OFF_MESSAGE =
  "Organisations are off: give createAuth settings: { ORGS: 'on' }, or set GALLETA_ORGS=on";

const refuse = (): Promise<never> =>
  Promise.reject(new ApiError('FEATURE_OFF', { message: OFF_MESSAGE }));

/** In place of "undefined is not a function", it says what to set. */
const libraryWhileOff = (): OrgsLibrary => ({
  requireMember() {
    throw new SetupError(OFF_MESSAGE);
  },
  orgs: {
    create: refuse,
    get: refuse,
    list: refuse,
    listOf: refuse,
    update: refuse,
    delete: refuse,
    roleOf: refuse,
    members: refuse,
    setMember: refuse,
    removeMember: refuse,
    invite: refuse,
    invitations: refuse,
    withdraw: refuse,
  },
});

/** `auth.requireMember` and `auth.orgs`. `application` is the host's code, as an actor. */
export async function orgsLibraryOf(site: Site, application: Actor): Promise<OrgsLibrary> {
  const { isOn } = site.config.features[orgs.name] as Settings;
  return isOn ? (await import('./library')).orgsLibrary(site, application) : libraryWhileOff();
}
