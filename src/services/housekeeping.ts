import { causeOf } from '../errors';
import { MINUTE, type Clock } from '../lib/clock';
import type { Logger } from '../lib/logger';
import type { Repositories } from '../repositories/store';
import type { AuditLog } from './audit/audit-log';
import type { Authenticator } from './sessions/authenticator';
import type { PolicyKeeper } from './access/policy-keeper';

/** Once a minute, removes what has expired and compares memory with the store. */
export class Housekeeping {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Repositories,
    private readonly authenticator: Authenticator,
    private readonly policy: PolicyKeeper,
    private readonly audit: AuditLog,
    private readonly clock: Clock,
    private readonly auditRetention: number,
    private readonly logger: Logger,
  ) {}

  start(): void {
    this.timer = setInterval(() => void this.sweep(), MINUTE).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  async sweep(): Promise<void> {
    try {
      await this.policy.reload();
      await this.authenticator.recheck();
      const { sessions, links, counters } = this.store;
      for (const repository of [sessions, links, counters]) {
        await repository.deleteExpired(this.clock.now());
      }
      await this.audit.deleteOlderThan(this.auditRetention);
    } catch (error) {
      this.logger.warn(`Housekeeping stopped early and will run again: ${causeOf(error)}`);
    }
  }
}
