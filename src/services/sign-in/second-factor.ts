import { z } from 'zod';
import type { Config } from '../../config/config';
import { ApiError, type AnyError } from '../../errors';
import { MINUTE } from '../../lib/clock';
import { withoutUndefined } from '../../lib/objects';
import { holdingsOf } from '../../models/credential-kinds';
import type { User } from '../../models/records';
import { CHALLENGE_COOKIE } from '../../models/session-kinds';
import type { Client } from '../audit/audit-log';
import { needsSecondFactor, stampFor } from '../sessions/standing';
import type { Tickets } from '../tickets';
import { Paused, type Entrance, type Proof, type Stage } from './proof';
import type { Throttle } from './throttle';

const CHALLENGE_LIFETIME = 5 * MINUTE;
const GUESSES_PER_CHALLENGE = 5;

const stampAt = (user: User, entrance: Entrance): string =>
  stampFor(user, entrance === 'unsafe' ? 'web' : entrance);

/** What a challenge remembers. */
interface Waiting extends Pick<Proof, 'way' | 'openedWith' | 'owed'> {
  entrance: Entrance;
  stamp: string;
  mailbox?: 'proved';
}

/** A way to show a second factor. */
export interface FactorCheck<Answer = unknown> {
  /** The field of a request that holds the answer. */
  field: string;
  input: z.ZodType<Answer | undefined>;
  errors: AnyError[];
  /** Throws unless it is right. Gives the credential's id, where a user can have several. */
  check(user: User, answer: Answer, client: Client): Promise<string | undefined>;
}

interface Uses {
  tickets: Tickets;
  throttle: Throttle;
  checks: FactorCheck[];
  config: Config;
}

/** Holds a sign-in back until its second factor is shown. The features say how one is checked. */
export class SecondFactor {
  constructor(private readonly uses: Uses) {}

  /** Goes on if a right code came with the proof. Without any, it pauses with a challenge. */
  stage: Stage = async (proof, entrance, client) => {
    const { user, way, code, openedWith, owed, provesMailbox } = proof;
    if (proof.isTwoFactor || !needsSecondFactor(user, this.uses.config)) return proof;
    if (code) {
      await this.spendCode(user, code, client);
      return { ...proof, isTwoFactor: true };
    }
    const details = {
      way,
      entrance,
      ...(provesMailbox && { mailbox: 'proved' }),
      stamp: stampAt(user, entrance),
      ...withoutUndefined({ openedWith, owed }),
    };
    const value = await this.uses.tickets.issue('challenge', user, CHALLENGE_LIFETIME, { details });
    throw new Paused('SECOND_FACTOR_REQUIRED', {
      name: CHALLENGE_COOKIE,
      value,
      lifetime: CHALLENGE_LIFETIME,
    });
  };

  /** Spends the challenge, if the request's fields hold a right answer. */
  async answer(
    challenge: string,
    fields: Record<string, unknown>,
    client: Client,
  ): Promise<{ proof: Proof; entrance: Entrance }> {
    const { tickets, throttle, checks } = this.uses;
    const factor = checks.find(({ field }) => fields[field]);
    if (!factor) throw new ApiError('INCOMPLETE_VALUES', { field: 'code' });
    const ticket = await tickets.find('challenge', challenge);
    if (!ticket) throw new ApiError('INVALID_CHALLENGE');
    const { user } = ticket;
    const { entrance, stamp, mailbox, ...begun } = ticket.details as unknown as Waiting;
    // The first factor may have been removed since it was shown.
    const { openedWith, owed } = begun;
    const isGone = openedWith && !owed && !holdingsOf(user).some(({ id }) => id === openedWith);
    const guesses = await throttle.countUse(challenge, CHALLENGE_LIFETIME);
    if (guesses > GUESSES_PER_CHALLENGE || stamp !== stampAt(user, entrance) || isGone) {
      throw new ApiError('INVALID_CHALLENGE');
    }
    const shown = await factor.check(user, fields[factor.field], client);
    if (!(await tickets.spend(challenge))) throw new ApiError('INVALID_CHALLENGE');
    return {
      proof: {
        ...begun,
        user,
        isTwoFactor: true,
        provesMailbox: Boolean(mailbox),
        openedWith: shown ?? openedWith,
      },
      entrance,
    };
  }

  /** Gives up the sign-ins that wait behind these challenges. */
  async cancel(challenges: string[]): Promise<void> {
    for (const challenge of challenges) await this.uses.tickets.spend(challenge);
  }

  /** Throws unless the code is right, and unused until now. */
  async spendCode(user: User, code: string, client: Client): Promise<void> {
    const check = this.uses.checks.find(({ field }) => field === 'code');
    if (!check) throw new ApiError('INVALID_CODE', { field: 'code' });
    await check.check(user, code, client);
  }
}
