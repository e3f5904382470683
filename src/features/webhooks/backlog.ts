import type { Check } from '../../feature';
import { MINUTE, SECOND } from '../../lib/clock';
import { broken, doubtful, fine, type Finding } from '../../lib/findings';
import { creationTimeOf } from '../../lib/ids';
import type { Backlog } from '../../repositories/store';
import type { Measurement } from '../../services/tallies';
import type { WebhookSettings } from './settings';

/** A deploy of the receiver is over by then. */
const STUCK_AFTER = 15 * MINUTE;

const ageOf = ({ oldestWaiting }: Backlog, now: number): number =>
  oldestWaiting ? Math.max(now - creationTimeOf(oldestWaiting.id), 0) : 0;

export const backlogMeasurements = (backlog: Backlog, now: number): Measurement[] => [
  {
    name: 'webhooks_waiting',
    help: 'Webhooks not yet delivered, by all instances',
    value: backlog.waiting,
  },
  {
    name: 'webhooks_abandoned',
    help: 'Webhooks that are past their last try',
    value: backlog.abandoned,
  },
  {
    name: 'webhooks_oldest_seconds',
    help: 'Age of the oldest waiting webhook',
    value: ageOf(backlog, now) / SECOND,
  },
];

function findingsOf(backlog: Backlog, { origin }: URL): Finding[] {
  const { waiting, abandoned, oldestWaiting } = backlog;
  const findings: Finding[] = [];
  if (oldestWaiting) {
    const age = ageOf(backlog, Date.now());
    const advice = oldestWaiting.lastFailure
      ? `Its last try failed: ${oldestWaiting.lastFailure.cause}. Check the receiver, WEBHOOK_URL and WEBHOOK_SECRET`
      : 'Only a running Galleta sends them';
    const level = age > STUCK_AFTER ? broken : doubtful;
    findings.push(
      level(
        `${waiting} waiting for ${origin}, the oldest for ${Math.floor(age / MINUTE)} min. ${advice}`,
      ),
    );
  }
  if (abandoned > 0) {
    findings.push(doubtful(`${abandoned} past the last try. Send them again at /admin/webhooks`));
  }
  return findings.length > 0
    ? findings
    : [fine(`Nothing is waiting for ${origin}, which was not called`)];
}

export const backlogCheck: Check<WebhookSettings | undefined> = {
  subject: 'Webhooks',
  needs: /^WEBHOOK_/,
  run: async ({ store }, settings) =>
    store && settings ? findingsOf(await store.deliveries.findBacklog(), settings.url) : [],
};
