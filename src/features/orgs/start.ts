import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { INVITATION_MAIL, invitationMail } from './mail';
import { orgRoutes } from './routes';
import { orgServices } from './services';
import { ui } from './ui';

/** `invitationPage` is a front end's own, in place of ours. */
export function start(services: Services, invitationPage: string | undefined): Additions {
  const built = orgServices(services);
  const { roles, invitations } = built;
  // Lowest first, as a list to choose from shows them.
  const names = [...new Set(['member', ...roles.names.toReversed()])];
  const gives = names.map(
    (held) => [held, names.filter((role) => roles.mayGrant(held, role))] as const,
  );
  return {
    ui,
    view: { gives: Object.fromEntries(gives) },
    mail: { [INVITATION_MAIL]: invitationMail(services, invitationPage) },
    findInvitation: invitations.findFor,
    routes: () => orgRoutes(built),
  };
}
