import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../errors';
import { SECOND } from './clock';
import { waitAtMost } from './deadline';
import type { Logger } from './logger';

const RETRY_AFTER_SECONDS = [1, 4, 15, 60, 300];
const MAX_JOBS = 1000;

/** Work that a reply does not wait for. A job that fails is logged and tried again. */
export class Background {
  private readonly jobs = new Set<Promise<void>>();
  private readonly closing = new AbortController();

  constructor(private readonly logger: Logger) {
    setMaxListeners(MAX_JOBS, this.closing.signal);
  }

  run(name: string, job: () => Promise<void>): void {
    if (this.jobs.size >= MAX_JOBS) {
      this.logger.error(`${name} was dropped: ${MAX_JOBS} jobs are already waiting`);
      return;
    }
    const running = this.persist(name, job).finally(() => this.jobs.delete(running));
    this.jobs.add(running);
  }

  /** Gives each waiting job one last try. */
  async close(): Promise<void> {
    this.closing.abort();
    await waitAtMost(this.drain(), 3 * SECOND);
  }

  private async drain(): Promise<void> {
    while (this.jobs.size > 0) await Promise.all(this.jobs);
  }

  private async persist(name: string, job: () => Promise<void>): Promise<void> {
    const { signal } = this.closing;
    // The pause lets the reply leave first, so its timing says nothing about the job.
    let delay: number | undefined = 0.05;
    for (let failures = 0; delay !== undefined; failures++) {
      await sleep(delay * SECOND, undefined, { signal }).catch(() => undefined);
      try {
        await job();
        return;
      } catch (error) {
        delay = signal.aborted ? undefined : RETRY_AFTER_SECONDS[failures];
        if (delay) {
          this.logger.warn(`${name} failed, trying again in ${delay} s: ${causeOf(error)}`);
        } else this.logger.error(`${name} failed for good: ${causeOf(error)}`);
      }
    }
  }
}
