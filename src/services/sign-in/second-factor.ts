import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { MINUTE, type Clock } from '../../lib/clock';
import { withoutUndefined } from '../../lib/objects';
import { digestOf } from '../../lib/secrets';
import { holdingsOf } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import { writeCredentials, type CredentialEdit } from '../accounts/credentials';
import type { AuditLog, Client } from '../audit/audit-log';
import { stampFor } from '../sessions/standing';
import type { Tickets } from '../tickets';
import { isRecoveryCode, plainCode, stepOf } from './codes';
import type { Entrance, Proof } from './proof';
import type { Throttle } from './throttle';
import type { Vault } from './vault';

export const CHALLENGE_LIFETIME = 5 * MINUTE;
const GUESSES_PER_CHALLENGE = 5;

/** Carries the challenge to the controller, which puts it in a cookie. */
export class SecondFactorRequired extends ApiError {
  // Private, so that it is in no log or reply that this error ends up in.
  readonly #challenge: string;

  constructor(challenge: string) {
    super('SECOND_FACTOR_REQUIRED');
    this.#challenge = challenge;
  }

  get challenge(): string {
    return this.#challenge;
  }
}

const wrongCode = (): ApiError => new ApiError('INVALID_CODE', { field: 'code' });
const stampAt = (user: User, entrance: Entrance): string =>
  stampFor(user, entrance === 'unsafe' ? 'web' : entrance);

/** What a challenge remembers. */
interface Waiting extends Pick<Proof, 'way' | 'openedWith' | 'owed'> {
  entrance: Entrance;
  stamp: string;
}

interface Uses {
  users: UserRepository;
  tickets: Tickets;
  vault: Vault;
  throttle: Throttle;
  audit: AuditLog;
  clock: Clock;
  config: Config;
}

/** Checks TOTP and recovery codes, and keeps the challenges that wait for one. */
export class SecondFactor {
  constructor(private readonly uses: Uses) {}

  /** Returns only if a right code came with the proof. Without any, it throws a challenge. */
  async demand(
    { user, way, code, openedWith, owed }: Proof,
    entrance: Entrance,
    client: Client,
  ): Promise<void> {
    if (code) return this.spendCode(user, code, client);
    const details = {
      way,
      entrance,
      stamp: stampAt(user, entrance),
      ...withoutUndefined({ openedWith, owed }),
    };
    throw new SecondFactorRequired(
      await this.uses.tickets.issue('challenge', user, CHALLENGE_LIFETIME, { details }),
    );
  }

  /** Spends the challenge, once `show` has returned for its user, with the id of what was shown. */
  async answer(
    challenge: string,
    show: (user: User) => Promise<string | undefined>,
  ): Promise<{ proof: Proof; entrance: Entrance }> {
    const { tickets, throttle } = this.uses;
    const ticket = await tickets.find('challenge', challenge);
    if (!ticket) throw new ApiError('INVALID_CHALLENGE');
    const { user } = ticket;
    const { entrance, stamp, ...begun } = ticket.details as unknown as Waiting;
    // The first factor may have been removed since it was shown.
    const { openedWith, owed } = begun;
    const isGone = openedWith && !owed && !holdingsOf(user).some(({ id }) => id === openedWith);
    const guesses = await throttle.countUse(challenge, CHALLENGE_LIFETIME);
    if (guesses > GUESSES_PER_CHALLENGE || stamp !== stampAt(user, entrance) || isGone) {
      throw new ApiError('INVALID_CHALLENGE');
    }
    const shown = await show(user);
    if (!(await tickets.spend(challenge))) throw new ApiError('INVALID_CHALLENGE');
    return {
      proof: { ...begun, user, isTwoFactor: true, openedWith: shown ?? openedWith },
      entrance,
    };
  }

  /** Throws unless the code is right and this call is the first to use it, on any instance. */
  async spendCode(user: User, typed: string, client: Client): Promise<void> {
    const { users, throttle, audit } = this.uses;
    const code = plainCode(typed);
    const isRecovery = isRecoveryCode(code);
    // Nobody can guess a recovery code, so its owner gets in even while a thief uses up the cap.
    if (!isRecovery) await throttle.countCodeGuess('totp', user.id);
    try {
      const spending = isRecovery ? withoutRecoveryCode(code) : await this.withStepUsed(user, code);
      const spent = await writeCredentials(users, user, spending);
      if (!spent) throw wrongCode();
      const left = spent.credentials.recoveryCodes?.length;
      if (isRecovery) await audit.record('recovery_code.used', { user, client }, user, { left });
    } catch (error) {
      if (error instanceof ApiError && error.code === 'INVALID_CODE') {
        await audit.recordFailedSignIn('code', error.code, client, user);
      }
      throw error;
    }
    await throttle.forgiveCodeGuesses('totp', user.id);
  }

  /** The step of a right code for this encrypted secret. */
  async stepFor(sealed: string, code: string): Promise<number> {
    const { vault, clock, config } = this.uses;
    const secret = vault.open(sealed);
    if (secret === undefined) {
      throw new ApiError('FEATURE_OFF', {
        message: 'Authenticator codes cannot be checked now; use a recovery code',
        cause:
          'A TOTP secret was encrypted with a key that is in neither ENCRYPTION_KEY nor ENCRYPTION_PREVIOUS_KEYS',
      });
    }
    const step = await stepOf(plainCode(code), secret, clock.now(), config.factors.drift);
    if (step === undefined) throw wrongCode();
    return step;
  }

  private async withStepUsed({ credentials }: User, code: string): Promise<CredentialEdit> {
    if (!credentials.totp) throw wrongCode();
    const { secret } = credentials.totp;
    const step = await this.stepFor(secret, code);
    return ({ totp }) => {
      if (totp?.secret !== secret || step <= totp.lastStep) throw wrongCode();
      return { totp: { secret, lastStep: step } };
    };
  }
}

function withoutRecoveryCode(code: string): CredentialEdit {
  const digest = digestOf(code);
  return ({ recoveryCodes }): Credentials => {
    if (!recoveryCodes?.includes(digest)) throw wrongCode();
    return { recoveryCodes: recoveryCodes.filter((kept) => kept !== digest) };
  };
}
