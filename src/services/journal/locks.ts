import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND, type Clock } from '../../lib/clock';
import type { JournalEntry } from '../../models/journal';
import type { Repositories } from '../../repositories/store';
import type { Finisher } from './finisher';
import { Lines } from './lines';
import type { UserInsert } from './user-writes';

/** How long a change may hold others up. No rule rests on it: one that is taken over cannot write. */
export const LEASE = 2 * SECOND;
const POLL_EVERY = 20;
/** Ten seconds of them. After that, a change that hangs is taken over like one that died. */
const MAX_RENEWALS = 20;

export const userLock = (userId: string): string => `user:${userId}`;
export const sessionLock = (sessionId: string): string => `session:${sessionId}`;
/** For taking an admin away. */
export const ADMINS_LOCK = 'admins';
/** For changing roles and permissions. */
export const ROLES_LOCK = 'roles';
/** For giving one to a user. Many changes can hold it at once, but none beside `ROLES_LOCK`. */
export const SHARED_ROLES_LOCK = 'roles:shared';

function excludedBy(name: string): string[] {
  if (name === ROLES_LOCK) return [ROLES_LOCK, SHARED_ROLES_LOCK];
  return name === SHARED_ROLES_LOCK ? [ROLES_LOCK] : [name];
}

/** Another change went first, so this one starts again. */
export class Cancelled extends Error {}

export type WaitForTurn = (names: string[]) => Promise<void>;

export interface LockHolder extends Pick<JournalEntry, 'id' | 'locks'> {
  /** New accounts that may still be stored, though their changes were taken over. By entry. */
  inDoubt: Map<string, UserInsert>;
}

interface Dependencies {
  store: Repositories;
  finisher: Finisher;
  clock: Clock;
}

/**
 * A change names its locks in its journal entry, and then looks for other entries that name them.
 * So of any two, at least one sees the other.
 */
export class Locks {
  private readonly lines = new Lines(LEASE);

  constructor(private readonly deps: Dependencies) {}

  /**
   * Within an instance, changes stand in line for each lock, so that only one at a time asks the
   * store. They keep their turns from try to try, until `work` is over.
   */
  async takingTurns<Result>(work: (waitForTurn: WaitForTurn) => Promise<Result>): Promise<Result> {
    const asked = new Set([SHARED_ROLES_LOCK]);
    let finish = (): void => undefined;
    const done = new Promise<void>((resolve) => (finish = resolve));
    try {
      return await work(async (names) => {
        const added = names.filter((name) => !asked.has(name));
        for (const name of added) asked.add(name);
        await Promise.all(added.map((name) => this.lines.takeTurn(name, done)));
      });
    } finally {
      finish();
    }
  }

  /** Keeps the lease of a change that is slow but alive. Gives a function that stops it. */
  keepAlive(id: string): () => void {
    const { store, clock } = this.deps;
    let renewals = 0;
    const timer = setInterval(() => {
      if (++renewals === MAX_RENEWALS) clearInterval(timer);
      store.journal.update(id, { dueAt: clock.now() + LEASE }).catch(() => false);
    }, LEASE / 4).unref();
    return () => {
      clearInterval(timer);
    };
  }

  /** Stores the entry's locks again, and starts its lease anew. */
  async renew({ id, locks }: LockHolder): Promise<void> {
    const { store, clock } = this.deps;
    const isThere = await store.journal.update(id, { locks, dueAt: clock.now() + LEASE });
    if (!isThere) throw new Cancelled();
  }

  async waitForOthers(change: LockHolder, names: string[]): Promise<void> {
    // The wait is counted too, for a holder whose clock is ahead.
    const waitedFor = new Map<string, number>();
    for (;;) {
      const holders = await this.deps.store.journal.list({ locks: names.flatMap(excludedBy) });
      let mustWait = false;
      for (const other of holders) {
        if (other.id === change.id || change.inDoubt.has(other.id)) continue;
        const lease = `${other.id} ${other.dueAt}`;
        const waited = waitedFor.get(lease) ?? 0;
        waitedFor.set(lease, waited + POLL_EVERY);
        if (!(await this.clearAway(other, change, waited))) mustWait = true;
      }
      if (!mustWait) return;
      await sleep(POLL_EVERY);
      await this.renew(change);
    }
  }

  /** False while the other change is to be waited for. */
  private async clearAway(
    other: JournalEntry,
    change: LockHolder,
    waited: number,
  ): Promise<boolean> {
    const { store, finisher, clock } = this.deps;
    if (other.dueAt <= clock.now() || waited >= LEASE) {
      const outcome = await finisher.takeOver(other.id);
      if (typeof outcome === 'object') change.inDoubt.set(other.id, outcome);
      return true;
    }
    // The younger gives way, so two changes never wait for each other.
    return other.plan === null && other.id > change.id && store.journal.cancel(other.id);
  }
}
