import { ApiError, causeOf } from '../../errors';
import type { Background } from '../../lib/background';
import { SECOND, type Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import type { MailJob } from '../../models/records';
import type { QueueRepository } from '../../repositories/store';
import { JobQueue } from '../job-queue';
import type { Tallies } from '../tallies';
import type { Deliver } from './mail-delivery';
import type { Mailer } from './mailer';
import { isFinal } from './refusals';

/** Three days in all, so that a fault in the set-up can wait out a weekend. */
const RETRY_AFTER_SECONDS = [
  1,
  4,
  15,
  60,
  300,
  ...Array<number>(8).fill(900),
  ...Array<number>(70).fill(3600),
];

export type MailOrder = Omit<MailJob, 'id' | 'failures' | 'dueAt' | 'details'> &
  Partial<Pick<MailJob, 'details'>>;

interface Uses {
  jobs: QueueRepository<MailJob>;
  mailer: Mailer;
  deliver: Deliver;
  background: Background;
  clock: Clock;
  logger: Logger;
  tallies: Tallies;
}

/** Mail that is owed, and when it is tried again. */
export class MailQueue {
  private readonly newId: () => string;
  private readonly queue: JobQueue<MailJob>;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
    this.queue = new JobQueue({ ...uses, name: 'Sending mail', afterFailure: this.afterFailure });
  }

  get canSend(): boolean {
    return this.uses.mailer.canSend;
  }

  assertCanSend(): void {
    if (!this.canSend) throw new ApiError('FEATURE_OFF', { message: 'SMTP_URL is not set' });
  }

  async add(order: MailOrder): Promise<void> {
    if (this.canSend) await this.enqueue(this.job(order));
  }

  /** Only makes the job, for the plan of a change. */
  job(order: MailOrder): MailJob {
    return { details: {}, ...order, id: this.newId(), failures: 0, dueAt: this.uses.clock.now() };
  }

  async enqueue(job: MailJob): Promise<void> {
    await this.uses.jobs.insert(job);
    this.queue.wake();
  }

  start(): void {
    if (this.canSend) this.queue.start();
  }

  stop(): void {
    this.queue.stop();
  }

  private readonly afterFailure = async (
    job: MailJob,
    error: unknown,
  ): Promise<number | undefined> => {
    const { jobs, clock, logger, tallies } = this.uses;
    const name = `The ${job.purpose} mail ${job.id}`;
    // A spam filter may quote the link or the code in its refusal.
    const cause = causeOf(error)
      .replace(/token=\S+/g, 'token=***')
      .replace(/\b\d{6}\b/g, '***');
    const isRefused = isFinal(error);
    const delay = isRefused ? undefined : RETRY_AFTER_SECONDS[job.failures];
    if (delay) {
      tallies.mailFailures.postponed++;
      await jobs.postpone(job.id, clock.now() + delay * SECOND, job.failures + 1);
      logger.warn(`${name} failed, trying again in ${delay} s: ${cause}`);
      return delay * SECOND;
    }
    tallies.mailFailures[isRefused ? 'refused' : 'abandoned']++;
    logger.error(`${name} failed for good: ${cause}`);
    await jobs.delete(job.id);
    return undefined;
  };
}
