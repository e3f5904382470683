import { clearInterval, setInterval } from 'node:timers';
import { causeOf } from '../errors';
import { MINUTE, SECOND, type Clock } from '../lib/clock';
import type { Logger } from '../lib/logger';
import type { Repositories } from '../repositories/store';
import type { PolicyKeeper } from './access/policy-keeper';
import type { AuditLog } from './audit/audit-log';
import type { Authenticator } from './sessions/authenticator';
import type { Background } from '../lib/background';
import type { Bans } from './accounts/bans';
import type { Finisher } from './journal/finisher';

interface Uses {
  store: Repositories;
  finisher: Finisher;
  bans: Bans;
  background: Background;
  /** The features' own. */
  sweeps: (() => Promise<void>)[];
  authenticator: Authenticator;
  policy: PolicyKeeper;
  audit: AuditLog;
  clock: Clock;
  auditRetention: number;
  logger: Logger;
}

const FINISH_EVERY = 2 * SECOND;

/** Finishes the changes that were cut short, removes what has expired, and checks what is remembered. */
export class Housekeeping {
  private timers: NodeJS.Timeout[] = [];
  private isFinishing = false;

  constructor(private readonly uses: Uses) {}

  start(): void {
    this.timers = [
      setInterval(
        () => void this.uses.background.track(this.finishOverdue()),
        FINISH_EVERY,
      ).unref(),
      setInterval(() => void this.sweep(), MINUTE).unref(),
    ];
  }

  stop(): void {
    for (const timer of this.timers) clearInterval(timer);
  }

  private async finishOverdue(): Promise<void> {
    if (this.isFinishing) return;
    this.isFinishing = true;
    // The change feed already reports an outage.
    await this.uses.finisher.finishOverdue().catch(() => undefined);
    this.isFinishing = false;
  }

  async sweep(): Promise<void> {
    try {
      await this.uses.policy.reload();
      await this.uses.authenticator.recheck();
      // Read first, so that nothing is deleted that expired after the features looked.
      const now = this.uses.clock.now();
      for (const sweep of this.uses.sweeps) await sweep();
      const { sessions, links, counters } = this.uses.store;
      for (const repository of [sessions, links, counters]) {
        await repository.deleteExpired(now);
      }
      await this.uses.audit.deleteOlderThan(this.uses.auditRetention);
      await this.uses.finisher.deleteUnusedDrafts();
      await this.uses.bans.clearThoseRunOut();
    } catch (error) {
      this.uses.logger.warn(`Housekeeping stopped early and will run again: ${causeOf(error)}`);
    }
  }
}
