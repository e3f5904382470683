// What a session may not do because of how, or how long ago, it began.
import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { MINUTE, type Clock } from '../../lib/clock';
import { forbidden } from '../access/policy';
import type { Caller } from './live-sessions';

const FRESH_FOR = 5 * MINUTE;

export function assertFresh({ signedInAt }: Caller, clock: Clock): void {
  if (clock.now() - signedInAt > FRESH_FOR) throw new ApiError('FRESH_SIGN_IN_REQUIRED');
}

/** A PIN is short and typed in public, so what it opens must not be able to make itself last. */
export function assertMayChangeCredentials({ kind }: Caller): void {
  if (kind === 'key') {
    throw forbidden('An API key cannot change credentials; sign in with a password');
  }
  if (kind === 'terminal') {
    throw forbidden('A PIN session cannot change credentials; sign in with a password');
  }
}

/** A narrowed key does what its permissions allow, and changes nothing of its owner's. */
export function assertNotNarrowed({ user }: Caller): void {
  if (user.only) throw forbidden('A narrowed API key cannot do this');
}

export function assertMayChangeAuthority(
  { kind }: Caller,
  { pinSessions }: Pick<Config, 'pinSessions'>,
): void {
  if (kind === 'terminal' && pinSessions !== 'full') {
    throw forbidden('A PIN session cannot change roles or permissions; sign in with a password');
  }
}
