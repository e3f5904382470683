import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { INVITATION_MAIL, invitationMail } from './mail';
import { orgRoutes } from './routes';
import { orgServices } from './services';
import { ui } from './ui';

/** `invitationPage` is a front end's own, in place of ours. */
export const start = (services: Services, invitationPage: string | undefined): Additions => ({
  ui,
  view: {},
  mail: { [INVITATION_MAIL]: invitationMail(services, invitationPage) },
  routes: () => orgRoutes(orgServices(services)),
});
