import type { Additions } from '../../feature';
import type { Parts } from '../../parts';
import { OrgsController } from './controller';
import { memberGuard } from './guard';
import { orgsApi } from './library';
import { INVITATION_MAIL, invitationMail } from './mail';
import { RoleMemory } from './role-memory';
import { orgRoutes } from './routes';
import { orgServices } from './services';
import type { OrgsLibrary } from './types';

/** What the feature adds while it is on. Only then is this file loaded. */
export function running(parts: Parts, invitationPage: string | undefined): Additions {
  const { store, feed, clock, config } = parts;
  const services = orgServices(parts);
  const memory = new RoleMemory(services.roster, feed, config.sessionCacheSize);

  return {
    view: {},
    mail: { [INVITATION_MAIL]: invitationMail(parts, invitationPage) },
    http: () => ({ routes: orgRoutes(new OrgsController(services)) }),
    library: ({ guardWith, application }): OrgsLibrary => ({
      requireMember: memberGuard(memory, guardWith),
      orgs: orgsApi(services, application),
    }),
    sweep: () => store.invitations.deleteExpired(clock.now()),
  };
}
