import type { Services } from '../container';
import { printable } from '../lib/output';
import type { Arrival, Luggage, Unpacking } from '../services/accounts/luggage';
import { EVERYTHING } from '../services/change-feed';

export const loadLuggage = async (): Promise<Luggage[]> => [
  (await import('../features/orgs/luggage')).luggage,
];

/** Each account's shares, by their fields. */
export type Shares = Record<string, unknown>;

export async function packAll(
  kinds: Luggage[],
  ...what: Parameters<Luggage['pack']>
): Promise<(userId: string) => Shares> {
  const packed = await Promise.all(kinds.map((kind) => kind.pack(...what)));
  return (userId) =>
    Object.fromEntries(kinds.map(({ field }, index) => [field, packed[index]?.get(userId)]));
}

/** Holds the shares until every account has arrived, since one's may depend on another's. */
export class Arrivals {
  private readonly held: [Luggage, Arrival[]][];

  constructor(kinds: Luggage[]) {
    this.held = kinds.map((kind) => [kind, []]);
  }

  add(shares: Shares, user: Arrival['user'], isNew: boolean): void {
    for (const [{ field }, arrivals] of this.held) {
      const share = shares[field];
      if (share !== undefined) {
        arrivals.push({
          share,
          user: user && { id: user.id, isActive: user.isActive, ban: user.ban },
          isNew,
        });
      }
    }
  }

  /** Names each problem, and gives the summaries. */
  async unpack(
    { store, feed, clock }: Services,
    options: Omit<Unpacking, 'now'>,
  ): Promise<string[]> {
    const summaries: string[] = [];
    for (const [kind, arrivals] of this.held.filter(([, { length }]) => length > 0)) {
      const unpacking = kind.unpack(store, arrivals, { ...options, now: clock.now() });
      const { summary, problems } = await (options.isDryRun
        ? unpacking
        : feed.announcing(EVERYTHING, () => unpacking));
      for (const problem of problems) console.error(printable(problem));
      if (problems.length > 0) process.exitCode = 1;
      summaries.push(summary);
    }
    return summaries;
  }
}
