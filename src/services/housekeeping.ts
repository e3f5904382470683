import { clearInterval, setInterval } from 'node:timers';
import { causeOf } from '../errors';
import { MINUTE, type Clock } from '../lib/clock';
import type { Logger } from '../lib/logger';
import type { Repositories } from '../repositories/store';
import type { PolicyKeeper } from './access/policy-keeper';
import type { AuditLog } from './audit/audit-log';
import type { Authenticator } from './sessions/authenticator';

interface Uses {
  store: Repositories;
  authenticator: Authenticator;
  policy: PolicyKeeper;
  audit: AuditLog;
  clock: Clock;
  auditRetention: number;
  logger: Logger;
}

/** Once a minute, removes what has expired and compares memory with the store. */
export class Housekeeping {
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly uses: Uses) {}

  start(): void {
    this.timer = setInterval(() => void this.sweep(), MINUTE).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  async sweep(): Promise<void> {
    try {
      await this.uses.policy.reload();
      await this.uses.authenticator.recheck();
      const { sessions, links, counters } = this.uses.store;
      for (const repository of [sessions, links, counters]) {
        await repository.deleteExpired(this.uses.clock.now());
      }
      await this.uses.audit.deleteOlderThan(this.uses.auditRetention);
    } catch (error) {
      this.uses.logger.warn(`Housekeeping stopped early and will run again: ${causeOf(error)}`);
    }
  }
}
