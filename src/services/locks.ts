import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '../errors';
import { SECOND, type Clock } from '../lib/clock';
import { WorkQueue } from '../lib/work-queue';
import type { CounterRepository } from '../repositories/store';

/** Longer than the store calls made under a lock can take. It frees a dead holder's lock. */
const LEASE = 20 * SECOND;
const LONGEST_IN_LINE = 10 * SECOND;

/** Short locks that all instances share, for a rule that spans several records. */
export class Locks {
  /** Within an instance, callers stand in line, so that only one at a time asks the store. */
  private readonly lines = new Map<string, WorkQueue>();

  constructor(
    private readonly counters: CounterRepository,
    private readonly clock: Clock,
  ) {}

  /** Throws CONFLICT if the lock does not come free. */
  async holding<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const cameAt = performance.now();
    const line = this.lines.get(name) ?? new WorkQueue(1);
    this.lines.set(name, line);
    try {
      return await line.run(async () => {
        if (performance.now() - cameAt > LONGEST_IN_LINE) throw new ApiError('CONFLICT');
        await this.take(name);
        try {
          return await work();
        } finally {
          await this.counters.delete([name]);
        }
      });
    } finally {
      if (line.isIdle) this.lines.delete(name);
    }
  }

  private async take(name: string): Promise<void> {
    for (let tries = 0; tries < 60; tries++) {
      const { count } = await this.counters.increment(name, this.clock.now(), LEASE);
      if (count === 1) return;
      await sleep(50);
    }
    throw new ApiError('CONFLICT');
  }
}
