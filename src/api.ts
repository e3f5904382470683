import { AuditController } from './controllers/audit';
import { AuthController } from './controllers/auth';
import { RolesController } from './controllers/roles';
import { SessionCookies } from './controllers/session-cookies';
import { SessionsController } from './controllers/sessions';
import { TerminalController } from './controllers/terminal';
import { UsersController } from './controllers/users';
import { CookieJar } from './middleware/cookie-jar';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import type { Pipeline } from './routes/mount';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { sessionRoutes } from './routes/sessions';
import { terminalRoutes } from './routes/terminal';
import { userRoutes } from './routes/users';
import { unsafeRoutes } from './unsafe/routes';
import type { Parts } from './wiring';

export interface Api {
  routes: Route[];
  pipeline: Pipeline;
  jar: CookieJar;
  cookies: SessionCookies;
}

/** Gives each controller the services that it names, and lists the routes that they serve. */
export function createApi(parts: Parts): Api {
  const { config, logger, clock, secrets, feed, authenticator, policy, audit } = parts;
  const { passwords, signIn, sessions, refresher } = parts;
  const { accounts, selfService, userAdmin, roleAdmin, recovery, declared } = parts;
  const jar = new CookieJar(config.web.cookies);
  const cookies = new SessionCookies({ jar, signIn, sessions, refresher });
  const routes = [
    ...sessionRoutes(
      new SessionsController({ cookies, passwords, sessions, accounts, selfService, policy }),
      declared,
    ),
    ...(config.unsafeDemo ? unsafeRoutes({ passwords, signIn, secrets, clock, jar }) : []),
    ...authRoutes(new AuthController({ cookies, passwords, sessions, recovery })),
    ...terminalRoutes(new TerminalController({ cookies, passwords, policy })),
    ...userRoutes(
      new UsersController({ cookies, accounts, selfService, userAdmin, policy, declared }),
      declared,
    ),
    ...roleRoutes(new RolesController({ roleAdmin, policy })),
    ...auditRoutes(new AuditController(audit)),
  ];
  return {
    routes,
    jar,
    cookies,
    pipeline: { jar, config, logger, feed, authenticator, policy, accounts },
  };
}
