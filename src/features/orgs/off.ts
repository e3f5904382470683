import { ApiError, SetupError } from '../../errors';
import type { OrgsLibrary } from './types';

const HOW =
  "Organisations are off: give createAuth settings: { ORGS: 'on' }, or set GALLETA_ORGS=on";

const refuse = (): Promise<never> => Promise.reject(new ApiError('FEATURE_OFF', { message: HOW }));

/** In place of "undefined is not a function", it says what to set. */
export const libraryWhileOff = (): OrgsLibrary => ({
  requireMember() {
    throw new SetupError(HOW);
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
