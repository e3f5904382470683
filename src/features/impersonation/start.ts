import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { SECOND } from '../../lib/clock';
import { waitAtMost } from '../../lib/deadline';
import { IMPERSONATE_USERS } from '../../models/built-ins';
import { ImpersonationController } from './controller';
import { Impersonations } from './impersonations';
import { impersonationRoutes } from './routes';
import { ui } from './ui';

export function start(services: Services): Additions {
  const impersonations = new Impersonations(services);
  services.feed.subscribe(async (changes, isOwn) => {
    const ending = services.background.track(impersonations.endThoseVoidedBy(changes));
    // A poll must not wait for a lock, or all that this instance has cached would go stale.
    if (isOwn) await waitAtMost(ending, 3 * SECOND);
  });
  return {
    ui,
    view: { permission: IMPERSONATE_USERS },
    routes: (web) =>
      impersonationRoutes(new ImpersonationController({ ...services, ...web, impersonations })),
  };
}
