import type { Feature } from '../../feature';
import { backlogCheck, backlogMeasurements } from './backlog';
import { WebhooksController } from './controller';
import { Failures } from './failures';
import { look } from './look';
import { Outbox } from './outbox';
import { webhookRoutes } from './routes';
import { Sender } from './sender';
import {
  readWebhookSettings,
  settingNames,
  type WebhookSetting,
  type WebhookSettings,
} from './settings';

export const webhooks: Feature<WebhookSettings | undefined, WebhookSetting> = {
  name: 'webhooks',
  look,
  auditActions: ['webhook.resent'],
  settingNames,
  readSettings: readWebhookSettings,
  checks: [backlogCheck],

  start({ store: { deliveries }, config, audit, background, clock, logger }, settings) {
    if (!settings) return {};
    const uses = { deliveries, background, clock, logger };
    const sender = new Sender({ ...uses, settings });
    const { queue } = sender;
    const outbox = new Outbox({
      ...uses,
      queue,
      actions: settings.actions,
      auditRetention: config.lifetimes.audit,
    });
    const failures = new Failures({ ...uses, queue, audit });
    return {
      view: {},
      onAudit: outbox.add,
      measures: [
        async () => backlogMeasurements(await deliveries.findBacklog(), clock.now()),
        () =>
          Promise.resolve([
            { name: 'webhook_failures_total', help: 'Tries that failed', value: sender.failures },
            {
              name: 'webhooks_dropped_total',
              help: 'Webhooks lost for want of room',
              value: outbox.dropped,
            },
          ]),
      ],
      http: () => ({ routes: webhookRoutes(new WebhooksController(failures)) }),
      serve() {
        outbox.start();
        return Promise.resolve(() => {
          outbox.stop();
        });
      },
    };
  },
};
