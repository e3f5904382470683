import type { Feature } from '../../feature';
import { SECOND, HOUR } from '../../lib/clock';
import { waitAtMost } from '../../lib/deadline';
import { ImpersonationController } from './controller';
import { errors } from './errors';
import { AUDIT_ACTIONS, Impersonations } from './impersonations';
import { look } from './look';
import { mayImpersonate, PERMISSION } from './permission';
import { impersonationRoutes } from './routes';

export const impersonation: Feature<boolean, 'IMPERSONATION'> = {
  name: 'impersonation',
  look,
  errors,
  auditActions: [...AUDIT_ACTIONS],
  settingNames: { own: ['IMPERSONATION'] },
  readSettings: (read) => read.flag('IMPERSONATION', false),
  start(parts, isOn) {
    const { config, clock, feed, policy, background, signedIn, signingIn, people } = parts;
    const impersonations = new Impersonations({ ...parts, ...signedIn, ...signingIn, ...people });
    // Also while off: one may be left from before, or a command may run without the server's settings.
    const endings = {
      sessionEndEvents: impersonations.endEvents,
      sweep: (): Promise<void> => impersonations.endThoseOver(),
    };
    if (!isOn) return endings;

    feed.subscribe(async (changes, isOwn) => {
      const ending = background.track(impersonations.endThoseVoidedBy(changes));
      // A poll must not wait for a lock, or all that this instance remembers would go stale.
      if (isOwn) await waitAtMost(ending, 3 * SECOND);
    });
    return {
      ...endings,
      view: { permission: PERMISSION },
      permissions: { [PERMISSION]: 'Act as an account that one may manage' },
      sessionKinds: {
        impersonation: {
          accessLifetime: config.sessionKinds.web?.accessLifetime ?? HOUR,
          maxLifetime: HOUR,
          mayChangeAuthority: false,
          // From the store: the answer is remembered, and the roles in memory may be about to change.
          mayActAs: async (actor, user) => mayImpersonate(await policy.reload(), actor, user),
        },
      },
      http: ({ jar, cookies }) => ({
        routes: impersonationRoutes(
          new ImpersonationController({ ...signedIn, impersonations, jar, cookies, clock }),
        ),
      }),
    };
  },
};
