import express, { Router, type Express, type Request } from 'express';
import { createApi, isServed, type Api, type ApiOptions } from './api';
import { ApiError } from './errors';
import type { Logger } from './lib/logger';
import { allowTrustedOrigins } from './middleware/cross-origin';
import { errorHandler } from './middleware/error-handler';
import { createGuard, type Guard } from './middleware/guard';
import { logRequests } from './middleware/log-requests';
import { apiHeaders } from './middleware/security-headers';
import { mountAssets, mountClient } from './routes/assets';
import { healthRoutes } from './routes/health';
import { mountRoutes } from './routes/mount';
import { hostRouter } from './routes/own-paths';
import { mountPages } from './routes/pages';
import { publicKeyRoutes } from './routes/public-keys';
import type { Route } from './routes/route';
import type { Galleta } from './start';
import { ASSETS } from './views/paths';

export interface SiteOptions extends ApiOptions {
  /** Sees each request that a host application passes to one of our routes or pages. */
  onRequest?: (req: Request) => void;
}

export interface Site extends Api {
  router: Router;
  guard: Guard;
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
export function createSite(galleta: Galleta, options: SiteOptions, router = Router()): Site {
  const { config, logger, features } = galleta;
  const { isStandalone, hasPages } = options;
  const api = createApi(galleta, options, router);
  const site = { ...api, guard: createGuard(api), isStandalone, router };
  const routes = [
    ...servedOf(api.routes, options, logger),
    ...publicKeyRoutes(config.signingKeys.published),
    // A host application has its own idea of being healthy.
    ...(isStandalone ? healthRoutes() : []),
  ];

  const own = isStandalone ? router : Router();
  mountRoutes(own, routes, site, isStandalone);
  mountClient(own, config.web);
  if (hasPages) {
    if (!isStandalone) mountRoutes(own, forPages(api.routes), site, true);
    mountPages(own, { ...site, routes });
    mountAssets(own, config.web, features);
  }
  own.use(errorHandler(logger));

  galleta.housekeeping.start();
  galleta.mail.start();
  return isStandalone ? site : { ...site, router: hostRouter(own, router, options.onRequest) };
}

/** The standalone app. It opens no port. */
export function createApp(
  galleta: Galleta,
  served: Pick<SiteOptions, 'hasPages' | 'prefixes'> = { hasPages: true },
): Site & { app: Express } {
  const { config, logger } = galleta;
  const app = express().disable('x-powered-by');
  const site = createSite(galleta, { ...served, isStandalone: true }, app.router);
  app.use(
    logRequests(galleta, '(no such route)'),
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
