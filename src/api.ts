import { AuditController } from './controllers/audit';
import { AuthController } from './controllers/auth';
import type { PageOptions } from './controllers/page-renderer';
import { Pages } from './controllers/pages';
import { RolesController } from './controllers/roles';
import { SecondFactorController } from './controllers/second-factor';
import { SessionCookies } from './controllers/session-cookies';
import { SessionsController } from './controllers/sessions';
import { UsersController } from './controllers/users';
import type { HttpAdditions } from './feature';
import { CookieJar } from './middleware/cookie-jar';
import { Recogniser } from './middleware/recogniser';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import type { Pipeline } from './routes/mount';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { secondFactorRoutes } from './routes/second-factor';
import { sessionRoutes } from './routes/sessions';
import { userRoutes } from './routes/users';
import { unsafeDemo } from './unsafe/routes';
import type { Galleta } from './wiring';

export interface Api {
  routes: Route[];
  folders: NonNullable<HttpAdditions['folder']>[];
  pipeline: Pipeline;
  jar: CookieJar;
  cookies: SessionCookies;
  recogniser: Recogniser;
  pages: Pages;
}

export interface ApiOptions extends PageOptions {
  /** Only the API routes under these are served. */
  prefixes?: string[];
}

export const isServed = (path: string, prefixes = ['/']): boolean =>
  prefixes.some((prefix) =>
    `${path}/`.toLowerCase().startsWith(prefix.toLowerCase().replace(/\/*$/, '/')),
  );

/** Gives each controller the services that it names, and lists the routes that they serve. */
export function createApi(galleta: Galleta, options: ApiOptions): Api {
  const { config, logger, clock, secrets, feed, policy, audit, tallies, mail, features } = galleta;
  const { authenticator, sessions, refresher, live } = galleta.signedIn;
  const { passwords, signIn, secondFactor } = galleta.signingIn;
  const { accounts, confirmer, selfService, roleAdmin, recovery, declared } = galleta.people;

  const details = features.flatMap(({ detail }) => detail ?? []);

  const jar = new CookieJar(config.web, live.tokenKinds);
  const cookies = new SessionCookies({ jar, signIn, secondFactor, sessions, refresher });
  const recogniser = new Recogniser({
    jar,
    authenticator,
    refresher,
    sessions,
    live,
    clock,
    web: config.web,
  });
  const pages = new Pages(
    { jar, recogniser, policy, sessions, recovery, declared, config, mail, features },
    options,
  );
  const common = { jar, cookies, passwords, sessions, recovery };
  const web = new SessionsController({ ...common, accounts, selfService, confirmer, policy });
  const auth = new AuthController(common);
  const users = new UsersController({ ...galleta.people, cookies, policy, details });
  const unsafe = config.unsafeDemo
    ? unsafeDemo({ ...common, signIn, secrets, clock, config })
    : undefined;

  const serves = (path: string): boolean => isServed(path, options.prefixes);
  const lent = { jar, cookies, pages, enter: web.enter, hasPages: options.hasPages, serves };
  const added = features.flatMap(({ http }) => http?.(lent) ?? []);
  const entrances = {
    web: web.enter,
    email: auth.enterBy('email'),
    username: auth.enterBy('username'),
    unsafe: unsafe?.enter,
  };
  for (const each of added) Object.assign(entrances, each.entrances);

  const routes = [
    ...sessionRoutes(web, declared),
    ...secondFactorRoutes(
      new SecondFactorController({ jar, cookies, secondFactor, entrances }),
      features.flatMap(({ factor }) => factor ?? []),
      features.flatMap(({ completion }) => completion?.errors ?? []),
    ),
    ...(unsafe?.routes ?? []),
    ...authRoutes(auth),
    ...userRoutes(
      users,
      declared,
      details,
      features.flatMap(({ accountRule }) => accountRule?.errors ?? []),
    ),
    ...added.flatMap(({ routes = [] }) => routes),
    ...roleRoutes(new RolesController({ roleAdmin, policy })),
    ...auditRoutes(new AuditController(audit), config.auditActions),
  ];
  const pipeline = {
    jar,
    config,
    logger,
    tallies,
    feed,
    authenticator,
    policy,
    accounts,
    recogniser,
    pages,
  };
  const folders = added.flatMap(({ folder }) => folder ?? []);
  return { routes, folders, jar, cookies, recogniser, pages, pipeline };
}
