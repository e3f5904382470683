import { clearInterval, setInterval, setTimeout } from 'node:timers';
import { ApiError, causeOf } from '../../errors';
import type { Background } from '../../lib/background';
import { SECOND, type Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import type { MailJob } from '../../models/records';
import type { MailRepository } from '../../repositories/store';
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
const MAX_SENDERS = 20;
const LOOK_EVERY = 3 * SECOND;
/** A sender renews its claim as it works, so only a dead one's runs out. */
const LEASE = 15 * SECOND;

export type MailOrder = Omit<MailJob, 'id' | 'failures' | 'dueAt' | 'details'> &
  Partial<Pick<MailJob, 'details'>>;

interface Uses {
  jobs: MailRepository;
  mailer: Mailer;
  deliver: Deliver;
  background: Background;
  clock: Clock;
  logger: Logger;
  tallies: Tallies;
}

/** Mail that is owed waits in the store, where any instance finds it, also after a restart. */
export class MailQueue {
  private readonly newId: () => string;
  private senders = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  get canSend(): boolean {
    return this.uses.mailer.canSend;
  }

  assertCanSend(): void {
    if (!this.canSend) throw new ApiError('FEATURE_OFF', { message: 'SMTP_URL is not set' });
  }

  async add(order: MailOrder): Promise<void> {
    const { jobs, mailer, clock, background } = this.uses;
    if (!mailer.canSend) return;
    await jobs.insert({ details: {}, ...order, id: this.newId(), failures: 0, dueAt: clock.now() });
    if (this.timer) background.run('Sending mail', () => this.sendDue());
  }

  /** A command only adds mail: it would end before a slow server had answered. */
  start(): void {
    if (!this.uses.mailer.canSend) return;
    this.timer = setInterval(this.look, LOOK_EVERY).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private readonly look = (): void => {
    // The change feed already reports an outage.
    if (this.timer) void this.uses.background.track(this.sendDue().catch(() => undefined));
  };

  private async sendDue(): Promise<void> {
    const { jobs, clock } = this.uses;
    if (this.senders >= MAX_SENDERS) return;
    this.senders++;
    try {
      const claim = (): Promise<MailJob | null> => jobs.claim(clock.now(), clock.now() + LEASE);
      for (let job = await claim(); job; job = await claim()) await this.attempt(job);
    } finally {
      this.senders--;
    }
  }

  private async attempt(job: MailJob): Promise<void> {
    const { jobs, clock, logger, tallies } = this.uses;
    try {
      await this.deliverUnderLease(job);
    } catch (error) {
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
        setTimeout(this.look, delay * SECOND + 20).unref();
        return;
      }
      tallies.mailFailures[isRefused ? 'refused' : 'abandoned']++;
      logger.error(`${name} failed for good: ${cause}`);
    }
    await jobs.delete(job.id);
  }

  private async deliverUnderLease(job: MailJob): Promise<void> {
    const { jobs, clock, deliver } = this.uses;
    const renewing = setInterval(() => {
      jobs.postpone(job.id, clock.now() + LEASE, job.failures).catch(() => undefined);
    }, LEASE / 4).unref();
    try {
      await deliver(job);
    } finally {
      clearInterval(renewing);
    }
  }
}
