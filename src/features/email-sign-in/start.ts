import { siteOf } from '../../config/web';
import type { Services } from '../../container';
import type { Additions } from '../../feature';
import { EmailSignInController } from './controller';
import { EmailCheck } from './email-check';
import { EmailCodes } from './email-codes';
import { codeMail } from './mail';
import { emailSignInRoutes } from './routes';
import { ui } from './ui';

/** `ownPage` is a front end's, in place of ours. */
export function start(services: Services, ownPage: string | undefined): Additions {
  const {
    config,
    store: { users },
    oneTimeTokens,
    secrets,
    mailer,
  } = services;
  const emailCodes = new EmailCodes(oneTimeTokens, secrets);
  const emailCheck = new EmailCheck({ ...services, users, emailCodes });
  const page = (): string => ownPage ?? `${siteOf(config.web)}/login`;
  return {
    ui,
    view: {},
    completions: { email: emailCheck.complete },
    mail: { 'sign-in': codeMail({ users, emailCodes, mailer, page }) },
    routes: ({ finishLogin }) =>
      emailSignInRoutes(new EmailSignInController({ ...services, emailCheck, finishLogin })),
  };
}
