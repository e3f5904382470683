import type { Feature } from '../../feature';
import { HOUR } from '../../lib/clock';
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
    if (!isOn) return {};
    const { config, clock, feed, policy, signedIn, signingIn, people } = parts;
    const impersonations = new Impersonations({ ...parts, ...signedIn, ...signingIn, ...people });
    feed.subscribe((changes) => impersonations.endThoseVoidedBy(changes));
    return {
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
