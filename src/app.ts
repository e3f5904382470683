import express, { Router, type Express, type Request } from 'express';
import { createApi, isServed, type Api, type ApiOptions } from './api';
import { ApiError } from './errors';
import type { Logger } from './lib/logger';
import { allowTrustedOrigins } from './middleware/cross-origin';
import { errorHandler } from './middleware/error-handler';
import { createGuards, type Guards, type GuardWith, type PageRefusal } from './middleware/guards';
import { logRequests } from './middleware/log-requests';
import { apiHeaders } from './middleware/security-headers';
import { mountAssets, mountClient } from './routes/assets';
import { healthRoutes } from './routes/health';
import { mountRoutes } from './routes/mount';
import { mountPages } from './routes/pages';
import { letOthersPass } from './routes/pass-by';
import { publicKeyRoutes } from './routes/public-keys';
import type { Route } from './routes/route';
import type { IdentifyOptions } from './services/sessions/authenticator';
import { ASSETS } from './views/paths';
import type { Galleta } from './wiring';

export interface SiteOptions extends ApiOptions {
  /** Sees the requests that a host application passes to the router. */
  onRequest?: (req: Request, mountPath: string) => void;
}

export interface Site extends Omit<Api, 'routes' | 'folders' | 'pipeline'> {
  router: Router;
  guards: Guards;
  guardWith: GuardWith;
  close: () => Promise<void>;
}

function servedOf(routes: Route[], { prefixes }: SiteOptions, logger: Logger): Route[] {
  for (const prefix of prefixes ?? []) {
    if (!routes.some(({ path }) => isServed(path, [prefix]))) {
      logger.warn(`The routes option lists ${prefix}, and Galleta has no route there`);
    }
  }
  return routes.filter(({ path }) => isServed(path, prefixes));
}

/** A host may own any path of the API, so inside one the pages call a copy under our own name. */
const forPages = (routes: Route[]): Route[] =>
  routes
    .filter(({ path }) => path.startsWith('/api/') && !path.includes('unprotected'))
    .map((route) => ({ ...route, path: ASSETS + route.path }));

/** Puts everything that Galleta serves on one router. */
export function createSite(parts: Galleta, options: SiteOptions, router = Router()): Site {
  const { config, logger, tallies, policy, features } = parts;
  const { watcher } = parts.signedIn;
  const { isStandalone, hasPages, onRequest } = options;
  const { jar, cookies, recogniser, pages, pipeline, folders, ...api } = createApi(parts, options);
  const routes = [
    ...servedOf(api.routes, options, logger),
    ...publicKeyRoutes(config.signingKeys.published),
    // A host application has its own idea of being healthy.
    ...(isStandalone ? healthRoutes() : []),
  ];
  const guardsWith = (
    refusal: PageRefusal,
    options?: IdentifyOptions,
  ): ReturnType<typeof createGuards> =>
    createGuards({ recogniser, watcher, policy, logger, clock: parts.clock }, refusal, options);

  mountRoutes(router, routes, pipeline, isStandalone);
  mountClient(router, config.web);
  if (hasPages) {
    if (!isStandalone) mountRoutes(router, forPages(api.routes), pipeline, true);
    const { requirePage } = guardsWith(pages.ownRefusal);
    const requireAnySession = guardsWith(pages.ownRefusal, { evenToEnrol: true }).requirePage();
    mountPages(router, {
      pages,
      requirePage,
      requireAnySession,
      routes,
      features,
      config,
      logger,
      tallies,
      isStandalone,
    });
    mountAssets(router, config.web, features);
  }
  for (const { path, serve } of folders) router.use(path, serve);
  router.use(errorHandler(logger));
  if (onRequest) {
    letOthersPass(router, [ASSETS, ...folders.map(({ path }) => path)], (req) => {
      onRequest(req, req.baseUrl);
    });
  }

  async function close(): Promise<void> {
    for (const folder of folders) await folder.close();
    await parts.close();
  }
  parts.housekeeping.start();
  parts.mail.start();
  const { guardWith, ...guards } = guardsWith(pages.refusal);
  return { router, guards, guardWith, recogniser, jar, cookies, pages, close };
}

/** The standalone app. It opens no port. */
export function createApp(
  parts: Galleta,
  served: Pick<SiteOptions, 'hasPages' | 'prefixes'> = { hasPages: true },
): Site & { app: Express } {
  const { config, logger } = parts;
  const app = express().disable('x-powered-by');
  const site = createSite(parts, { ...served, isStandalone: true }, app.router);
  app.use(
    logRequests(parts, '(no such route)'),
    apiHeaders(config.web),
    allowTrustedOrigins(config.web),
  );
  app.use(async (req, res) => {
    const isPageVisit =
      req.headers['sec-fetch-dest'] === 'document' && !/^\/(api|auth)\//.test(req.path);
    if (!isPageVisit) throw new ApiError('NOT_FOUND');
    await site.pages.showProblem(req, res, 404);
  });
  app.use(errorHandler(logger));
  return { ...site, app };
}
