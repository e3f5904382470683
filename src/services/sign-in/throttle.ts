import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { networkOf } from '../../lib/addresses';
import { DAY, HOUR, MINUTE, SECOND, type Clock } from '../../lib/clock';
import { digestOf } from '../../lib/secrets';
import { WorkQueue } from '../../lib/work-queue';
import type { Counter } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { Actor } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { Metrics } from '../metrics';

const WINDOW = 15 * MINUTE;

interface Limit {
  key: string;
  max: number;
}

// A digest, because what people type as a login is sometimes their password.
export const limit = (max: number, ...names: string[]): Limit => ({
  key: digestOf(names.join('\n')),
  max,
});

// Narrowest first. An attempt stops at the first limit it is past and adds nothing to the wider
// ones, so one attacker cannot use up an account's allowance and lock its owner out.
const signInLimits = (account: string, address: string): [Limit, Limit, Limit] => [
  limit(10, 'sign-in', account, networkOf(address)),
  limit(300, 'sign-in from', networkOf(address)),
  limit(100, 'sign-in to', account),
];

const mailFrom = (address: string): Limit => limit(150, 'mail from', networkOf(address));
const mailTo = (recipient: string): Limit => limit(5, 'mail to', recipient);

const codeLimits = (kind: string, account: string): [Limit, Limit] => [
  limit(10, kind, 'codes for', account),
  limit(30, kind, 'codes in a day for', account),
];

interface Dependencies {
  store: Repositories;
  feed: ChangeFeed;
  clock: Clock;
  metrics: Metrics;
  config: Config;
}

/** Limits guessing and mail, with counters in the store that all instances share. */
export class Throttle {
  private readonly lines = new Map<string, WorkQueue>();

  constructor(private readonly deps: Dependencies) {}

  /** Called before a password is checked, so that a blocked guess costs no bcrypt. */
  async assertOpen(account: string, address: string): Promise<void> {
    if (this.deps.config.rateLimit) await this.readOpen(signInLimits(account, address));
  }

  /**
   * Called after a password is checked and before anyone learns the result. Parallel guesses all
   * get past `assertOpen`, but here they stand in line, and past the limit right and wrong ones
   * get the same 429. Counting afterwards means that a right password never has to be refunded.
   */
  async settle(account: string, address: string, succeeded: boolean): Promise<void> {
    if (!this.deps.config.rateLimit) return;
    const limits = signInLimits(account, address);
    await this.inLine(account, async () => {
      await this.deps.feed.whenFresh();
      const live = await this.readOpen(limits);
      const ownKey = limits[0].key;
      if (!succeeded) await this.count(limits);
      else if (live.some(({ key }) => key === ownKey)) {
        await this.deps.store.counters.delete([ownKey]);
      }
    });
  }

  /** After a reset, the owner may sign in whatever was guessed before. */
  async forgive(account: string, address: string): Promise<void> {
    const [pair, , perAccount] = signInLimits(account, address);
    await this.deps.store.counters.delete([pair.key, perAccount.key]);
  }

  countMailRequest(email: string, address: string): Promise<void> {
    return this.countIfOn(mailFrom(address), mailTo(email));
  }

  countMailTo(recipient: string): Promise<void> {
    return this.countIfOn(mailTo(recipient));
  }

  /** For the mail of a registration, whose cause has no account yet. */
  countMailFrom(address: string): Promise<void> {
    return this.countIfOn(mailFrom(address));
  }

  /** Counts one mail about this account against the user who caused it. */
  async countMail({ user, client }: Actor, accountId: string): Promise<void> {
    // The application and the command line limit themselves.
    if (!user?.id) return;
    if (user.id !== accountId) await this.countIfOn(limit(1000, 'mail for others by', user.id));
    else await this.countIfOn(limit(20, 'mail by', user.id), mailFrom(client.address));
  }

  /** Throws at the first limit that is past, so give the narrowest first. */
  async countIfOn(...limits: Limit[]): Promise<void> {
    if (this.deps.config.rateLimit) await this.count(limits);
  }

  /** Counted before the code is checked, so that the cap holds however many guesses come at once. */
  async countCodeGuess(kind: string, account: string): Promise<void> {
    if (!this.deps.config.rateLimit) return;
    const [soon, daily] = codeLimits(kind, account);
    await this.count([soon]);
    await this.count([daily], DAY);
  }

  /** Only a right code does this. Neither a right password nor a reset does. */
  async forgiveCodeGuesses(kind: string, account: string): Promise<void> {
    await this.deps.store.counters.delete(codeLimits(kind, account).map(({ key }) => key));
  }

  /** How many times this thing has now been tried. `RATE_LIMIT` has no say in it. */
  async countUse(thing: string, lifetime: number): Promise<number> {
    return (
      await this.deps.store.counters.increment(
        digestOf(`use\n${thing}`),
        this.deps.clock.now(),
        lifetime,
      )
    ).count;
  }

  /** The operator asks for this limit by name, so `RATE_LIMIT` does not lift it. */
  async countRegistration(address: string, max: number): Promise<void> {
    if (max > 0) await this.count([limit(max, 'registration from', networkOf(address))], HOUR);
  }

  /** Runs one of the checks above, and shows its refusal in the metrics under this sign-in method. */
  async withMetrics<Result>(method: string, check: Promise<Result>): Promise<Result> {
    try {
      return await check;
    } catch (error) {
      if (error instanceof ApiError && error.code === 'TOO_MANY_REQUESTS') {
        this.deps.metrics.countSignIn(method, 'throttled');
      }
      throw error;
    }
  }

  private async readOpen(limits: Limit[]): Promise<Counter[]> {
    const live = await this.deps.store.counters.findLive(
      limits.map(({ key }) => key),
      this.deps.clock.now(),
    );
    const full = live.find(({ key, count }) => limits.some((l) => l.key === key && count >= l.max));
    if (full) throw this.refusal(full);
    return live;
  }

  private async count(limits: Limit[], window = WINDOW): Promise<void> {
    for (const { key, max } of limits) {
      const counter = await this.deps.store.counters.increment(key, this.deps.clock.now(), window);
      if (counter.count > max) throw this.refusal(counter);
    }
  }

  private refusal({ expiresAt }: Counter): ApiError {
    const retryAfterSeconds = Math.max(1, Math.ceil((expiresAt - this.deps.clock.now()) / SECOND));
    return new ApiError('TOO_MANY_REQUESTS', { retryAfterSeconds });
  }

  private async inLine(account: string, task: () => Promise<void>): Promise<void> {
    const line = this.lines.get(account) ?? new WorkQueue(1);
    this.lines.set(account, line);
    try {
      await line.run(task);
    } finally {
      if (line.isIdle) this.lines.delete(account);
    }
  }
}
