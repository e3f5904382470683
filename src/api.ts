import { AuditController } from './controllers/audit';
import { AuthController } from './controllers/auth';
import { EmailSignInController } from './controllers/email-sign-in';
import { FactorsController } from './controllers/factors';
import { KeysController } from './controllers/keys';
import { Pages } from './controllers/pages';
import { ProvidersController } from './controllers/providers';
import { RolesController } from './controllers/roles';
import { SecondFactorController } from './controllers/second-factor';
import { SessionCookies } from './controllers/session-cookies';
import { SessionsController } from './controllers/sessions';
import { TerminalController } from './controllers/terminal';
import { UsersController } from './controllers/users';
import { CookieJar } from './middleware/cookie-jar';
import { Recogniser } from './middleware/recogniser';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import { emailSignInRoutes } from './routes/email-sign-in';
import { factorRoutes, secondFactorRoutes } from './routes/factors';
import { apiKeyRoutes } from './routes/keys';
import type { Pipeline } from './routes/mount';
import { providerRoutes, PROVIDERS_PATH } from './routes/providers';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { sessionRoutes } from './routes/sessions';
import { terminalRoutes } from './routes/terminal';
import { userRoutes } from './routes/users';
import { unsafeDemo } from './unsafe/routes';
import { ASSETS } from './views/paths';
import type { Parts } from './wiring';

export interface Api {
  routes: Route[];
  pipeline: Pipeline;
  jar: CookieJar;
  cookies: SessionCookies;
  recogniser: Recogniser;
  pages: Pages;
}

export interface ApiOptions {
  isStandalone: boolean;
  hasPages: boolean;
  /** Only the API routes under these are served. */
  prefixes?: string[];
}

export const isServed = (path: string, prefixes = ['/']): boolean =>
  prefixes.some((prefix) =>
    `${path}/`.toLowerCase().startsWith(prefix.toLowerCase().replace(/\/*$/, '/')),
  );

/** Gives each controller the services that it names, and lists the routes that they serve. */
export function createApi(parts: Parts, options: ApiOptions): Api {
  const { config, logger, clock, secrets, feed, authenticator, policy, audit, tallies } = parts;
  const { passwords, signIn, sessions, refresher } = parts;
  const { accounts, selfService, userAdmin, roleAdmin, recovery, declared } = parts;
  const jar = new CookieJar(config.web, parts.live.tokenKinds);
  const cookies = new SessionCookies({ jar, signIn, sessions, refresher });
  const {
    secondFactor,
    passkeyCheck,
    totp,
    passkeys,
    vault,
    flow,
    identities,
    emailCheck,
    apiKeys,
  } = parts;
  const recogniser = new Recogniser({ jar, authenticator, refresher, web: config.web });
  const pages = new Pages(
    { jar, recogniser, policy, sessions, recovery, declared, vault, config, mail: parts.mail },
    options,
  );
  // Where the host has kept that path for itself, providers return to the pages' copy of it.
  const callbackPath = (isServed(PROVIDERS_PATH, options.prefixes) ? '' : ASSETS) + PROVIDERS_PATH;

  const web = new SessionsController({
    jar,
    recovery,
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
    ...(config.providers.length > 0
      ? providerRoutes(
          new ProvidersController({
            flow,
            identities,
            cookies,
            jar,
            pages,
            callbackPath,
            config,
            logger,
          }),
        )
      : []),
    ...(config.emailSignIn
      ? emailSignInRoutes(new EmailSignInController({ recovery, emailCheck, enter: web.enter }))
      : []),
    ...(unsafe?.routes ?? []),
    ...authRoutes(auth),
    ...(terminal ? terminalRoutes(terminal) : []),
    ...userRoutes(
      new UsersController({
        emailChanges: parts.emailChanges,
        securing: parts.securing,
        cookies,
        accounts,
        selfService,
        userAdmin,
        policy,
        declared,
      }),
      declared,
    ),
    ...factorRoutes(new FactorsController({ totp, passkeys, accounts })),
    ...apiKeyRoutes(new KeysController({ apiKeys, accounts })),
    ...roleRoutes(new RolesController({ roleAdmin, policy })),
    ...auditRoutes(new AuditController(audit)),
  ];
  return {
    routes,
    jar,
    cookies,
    recogniser,
    pages,
    pipeline: { jar, config, logger, tallies, feed, authenticator, policy, accounts },
  };
}
