import { AuditController } from './controllers/audit';
import { AuthController } from './controllers/auth';
import { FactorsController } from './controllers/factors';
import { RolesController } from './controllers/roles';
import { SecondFactorController } from './controllers/second-factor';
import { SessionCookies } from './controllers/session-cookies';
import { SessionsController } from './controllers/sessions';
import { TerminalController } from './controllers/terminal';
import { UsersController } from './controllers/users';
import { CookieJar } from './middleware/cookie-jar';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import { factorRoutes, secondFactorRoutes } from './routes/factors';
import type { Pipeline } from './routes/mount';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { sessionRoutes } from './routes/sessions';
import { terminalRoutes } from './routes/terminal';
import { userRoutes } from './routes/users';
import { unsafeDemo } from './unsafe/routes';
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
  const jar = new CookieJar(config.web);
  const cookies = new SessionCookies({ jar, signIn, sessions, refresher });
  const { secondFactor, passkeyCheck, totp, passkeys } = parts;

  const web = new SessionsController({
    cookies,
    passwords,
    sessions,
    accounts,
    selfService,
    policy,
  });
  const auth = new AuthController({ jar, cookies, passwords, sessions, recovery });
  const terminal =
    config.pinSessions === 'off'
      ? undefined
      : new TerminalController({ jar, cookies, passwords, policy });
  const unsafe = config.unsafeDemo
    ? unsafeDemo({ passwords, signIn, secrets, clock, jar, cookies })
    : undefined;
  const entrances = {
    web: web.enter,
    email: auth.enterBy('email'),
    username: auth.enterBy('username'),
    terminal: terminal?.enter,
    unsafe: unsafe?.enter,
  };

  const routes = [
    ...sessionRoutes(web, declared),
    ...secondFactorRoutes(
      new SecondFactorController({ jar, secondFactor, passkeyCheck, entrances }),
    ),
    ...(unsafe?.routes ?? []),
    ...authRoutes(auth),
    ...(terminal ? terminalRoutes(terminal) : []),
    ...userRoutes(
      new UsersController({ cookies, accounts, selfService, userAdmin, policy, declared }),
      declared,
    ),
    ...factorRoutes(new FactorsController({ totp, passkeys, accounts })),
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
