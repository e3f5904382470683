import { ApiError, propertyOf } from '../../errors';
import type { Clock } from '../../lib/clock';
import { waitAtMost } from '../../lib/deadline';
import { createIdMaker } from '../../lib/ids';
import type { JournalEntry } from '../../models/journal';
import type { Repositories } from '../../repositories/store';
import type { Actor } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import { hasSession } from '../sessions/caller';
import type { LiveSessions } from '../sessions/live-sessions';
import type { Finisher } from './finisher';
import { Cancelled, LEASE, Locks, type WaitForTurn } from './locks';
import { PendingChange } from './pending-change';

const MAX_TRIES = 50;
const CANCEL_TIMEOUT = 500;

/** Checks the rules, and notes what is to be written. It writes nothing, and may run again. */
type Planner<Result> = (change: PendingChange) => Result | Promise<Result>;

interface Dependencies {
  store: Repositories;
  liveSessions: LiveSessions;
  finisher: Finisher;
  feed: ChangeFeed;
  clock: Clock;
}

/**
 * Makes a change whole or not at all, with no transaction. A change is stored before it is made,
 * so that any instance can finish it or stop it if this one pauses or dies.
 */
export class Journal {
  private readonly newId: () => string;
  private readonly locks: Locks;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
    this.locks = new Locks(deps);
  }

  run<Result>(actor: Actor, locks: string[], planner: Planner<Result>): Promise<Result> {
    return this.locks.takingTurns(async (waitForTurn) => {
      await waitForTurn(locks);
      // In an outage, a long line then fails at once, and not one timeout after another.
      await this.deps.feed.whenFresh();
      // Each try keeps the age of the first, since the older of two changes goes first.
      const id = this.newId();
      const actorId = hasSession(actor) ? actor.user.id : null;
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const entry = {
          id: `${id}-${tries}`,
          locks,
          actorId,
          dueAt: this.deps.clock.now() + LEASE,
          plan: null,
        };
        try {
          return await this.attempt(entry, actor, planner, waitForTurn);
        } catch (error) {
          if (!(error instanceof Cancelled)) throw error;
        }
      }
      throw new ApiError('CONFLICT');
    });
  }

  async isLocked(name: string): Promise<boolean> {
    return (await this.deps.store.journal.list({ locks: [name] })).length > 0;
  }

  private async attempt<Result>(
    entry: JournalEntry,
    actor: Actor,
    planner: Planner<Result>,
    waitForTurn: WaitForTurn,
  ): Promise<Result> {
    const { store, liveSessions } = this.deps;
    const change = new PendingChange(entry, store, this.locks, waitForTurn);
    await store.journal.insert(entry);
    const stopRenewing = this.locks.keepAlive(entry.id);
    let result: Result;
    try {
      await this.locks.waitForOthers(change, entry.locks);
      // After the insert: whoever ends the session later finds the entry, and cancels it.
      await liveSessions.assertLive(actor);
      result = await planner(change);
    } catch (error) {
      await this.abandon(entry.id);
      throw error;
    } finally {
      stopRenewing();
    }
    if (change.isEmpty) await this.abandon(entry.id);
    else await this.commit(entry, change);
    return result;
  }

  private async commit(entry: JournalEntry, change: PendingChange): Promise<void> {
    const { store, finisher, clock } = this.deps;
    const { plan } = change;
    try {
      const isStored = await store.journal.update(entry.id, { plan, dueAt: clock.now() + LEASE });
      if (!isStored || !(await change.write())) throw new Cancelled();
    } catch (error) {
      if (propertyOf(error, 'code') !== 'STORE_UNAVAILABLE') {
        await store.journal.delete(entry.id);
        throw error;
      }
      // A write that got no answer may have been made, or may still arrive.
      const outcome = await finisher.takeOver(entry.id).catch(() => undefined);
      if (outcome === 'made') return;
      throw error;
    }
    await finisher.finish(entry.id, plan);
  }

  /** An entry with no plan that stays behind holds others up only until its lease ends. */
  private abandon(id: string): Promise<void> {
    const cancelling = this.deps.store.journal.cancel(id).catch(() => false);
    return waitAtMost(cancelling, CANCEL_TIMEOUT);
  }
}
