import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../errors';
import { SECOND } from './clock';
import { waitAtMost } from './deadline';
import type { Logger } from './logger';

/** Work that a reply does not wait for, but that closing does. */
export class Background {
  private readonly jobs = new Set<Promise<void>>();

  constructor(
    private readonly logger: Logger,
    /** A serverless host's way to be told that the process must not be frozen yet. */
    private readonly waitUntil?: (work: Promise<unknown>) => void,
  ) {}

  run(name: string, job: () => Promise<void>): void {
    // The pause lets the reply leave first, so its timing says nothing about the job.
    const running = sleep(50)
      .then(job)
      .catch((error: unknown) => {
        this.logger.error(`${name} failed: ${causeOf(error)}`);
      });
    void this.track(running);
    try {
      this.waitUntil?.(running);
    } catch (error) {
      this.logger.warn(`waitUntil failed: ${causeOf(error)}`);
    }
  }

  /** `work` must not reject. */
  async track(work: Promise<void>): Promise<void> {
    this.jobs.add(work);
    await work;
    this.jobs.delete(work);
  }

  async close(): Promise<void> {
    await waitAtMost(Promise.all(this.jobs), 3 * SECOND);
  }
}
