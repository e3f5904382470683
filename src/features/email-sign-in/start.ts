import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { EmailCheck } from './email-check';
import { EmailCodes } from './email-codes';
import { codeMail } from './mail';
import { emailSignInRoutes } from './routes';
import { ui } from './ui';

export function start(services: Services, ownPage: string | undefined): Additions {
  const emailCodes = new EmailCodes(services.oneTimeTokens, services.secrets);
  const emailCheck = new EmailCheck({ ...services, emailCodes });
  return {
    ui,
    view: {},
    completions: { email: emailCheck.complete },
    mail: { 'sign-in': codeMail(services, emailCodes, ownPage) },
    routes: ({ finishLogin }) => emailSignInRoutes(services, emailCheck, finishLogin),
  };
}
