import type { Router } from 'express';
import { AuditController } from './controllers/audit';
import { AuthController } from './controllers/auth';
import { ChallengeCookie } from './controllers/challenge-cookie';
import type { PageOptions } from './controllers/page-renderer';
import { Pages } from './controllers/pages';
import { RolesController } from './controllers/roles';
import { SessionCookies } from './controllers/session-cookies';
import { SessionsController } from './controllers/sessions';
import { UsersController } from './controllers/users';
import type { Web } from './feature';
import { createAuthenticate, type Authenticate } from './middleware/authenticate';
import { Cookies } from './middleware/cookies';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { secondFactorRoutes } from './routes/second-factor';
import { sessionRoutes } from './routes/sessions';
import { userRoutes } from './routes/users';
import type { Galleta } from './start';
import { unsafeRoutes } from './unsafe/routes';

export interface ApiOptions extends PageOptions {
  /** Only the API routes under these are served. */
  prefixes?: string[];
}

/** The services, with what reads and answers requests. */
export interface Api extends Galleta {
  cookies: Cookies;
  sessionCookies: SessionCookies;
  authenticate: Authenticate;
  pages: Pages;
  routes: Route[];
}

export const isServed = (path: string, prefixes = ['/']): boolean =>
  prefixes.some((prefix) =>
    `${path}/`.toLowerCase().startsWith(prefix.toLowerCase().replace(/\/*$/, '/')),
  );

/** Builds the controllers, and lists the routes that they serve. */
export function createApi(galleta: Galleta, options: ApiOptions, router: Router): Api {
  const { config, declared, secondFactor, features } = galleta;
  const cookies = new Cookies(config.web);
  const authenticate = createAuthenticate({ ...galleta, cookies });
  const challengeCookie = new ChallengeCookie(cookies, secondFactor);
  const sessionCookies = new SessionCookies({ ...galleta, cookies, challengeCookie });
  const pages = new Pages({ ...galleta, cookies, authenticate }, options);
  const deps = { ...galleta, cookies, authenticate, challengeCookie, sessionCookies, pages };

  const sessionsController = new SessionsController(deps);
  const web: Web = {
    ...deps,
    router,
    finishLogin: sessionsController.finishLogin,
    hasPages: options.hasPages,
    serves: (path) => isServed(path, options.prefixes),
  };
  const loginRoutes = sessionRoutes(sessionsController, declared);
  const others = [
    ...(config.unsafeDemo ? unsafeRoutes(deps) : []),
    ...authRoutes(new AuthController(deps)),
    ...userRoutes(new UsersController(deps), declared),
    ...features.flatMap(({ routes }) => routes?.(web) ?? []),
    ...roleRoutes(new RolesController(deps)),
    ...auditRoutes(new AuditController(galleta.audit)),
  ];
  const resuming = secondFactorRoutes(deps, [...loginRoutes, ...others]);
  let routes = [...loginRoutes, ...resuming, ...others];
  for (const { adaptRoute } of features) if (adaptRoute) routes = routes.map(adaptRoute);
  return { ...deps, routes };
}
