import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { WebhooksController } from './controller';
import { Failures } from './failures';
import { Outbox } from './outbox';
import { webhookRoutes } from './routes';
import { Sender } from './sender';
import type { WebhookSettings } from './settings';
import { ui } from './ui';

export function start(services: Services, settings: WebhookSettings): Additions {
  const deps = { ...services, deliveries: services.store.deliveries, settings };
  const { queue } = new Sender(deps);
  const outbox = new Outbox({ ...deps, queue });
  services.audit.subscribe(outbox.add);
  return {
    ui,
    view: {},
    routes: () => webhookRoutes(new WebhooksController(new Failures({ ...deps, queue }))),
    serve: () => {
      outbox.start();
    },
    close: () => {
      outbox.stop();
    },
  };
}
