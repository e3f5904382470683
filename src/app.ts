import express, { Router, type Express } from 'express';
import { createApi } from './api';
import { Pages, type SiteOptions } from './controllers/pages';
import { ApiError } from './errors';
import { allowTrustedOrigins } from './middleware/cross-origin';
import { errorHandler } from './middleware/error-handler';
import { createGuards, type Guards, type PageRefusal } from './middleware/guards';
import { logRequests } from './middleware/log-requests';
import { apiHeaders } from './middleware/security-headers';
import { mountAssets, mountClient } from './routes/assets';
import { healthRoutes } from './routes/health';
import { mountRoutes } from './routes/mount';
import { mountPages } from './routes/pages';
import { Lab } from './unsafe/lab';
import type { Parts } from './wiring';

export interface Site {
  router: Router;
  guards: Guards;
  pages: Pages;
  close: () => Promise<void>;
}

/** Puts everything that Galleta serves on one router. */
export function createSite(parts: Parts, options: SiteOptions, router = Router()): Site {
  const { config, logger, authenticator, policy, sessions, hasher } = parts;
  const { isStandalone, hasPages } = options;
  const api = createApi(parts);
  // A host application has its own idea of being healthy.
  const routes = [...api.routes, ...(isStandalone ? healthRoutes() : [])];
  const pages = new Pages({ authenticator, policy, sessions, config }, options);
  const guardsWith = (refusal: PageRefusal): Guards =>
    createGuards({ authenticator, policy, web: config.web, logger }, refusal);
  const lab = hasPages && config.unsafeDemo ? new Lab({ config, hasher }) : undefined;

  mountRoutes(router, routes, api.pipeline, isStandalone);
  mountClient(router, config.web);
  if (hasPages) {
    const { requirePage } = guardsWith(pages.ownRefusal);
    mountPages(router, { pages, requirePage, routes, config, logger, isStandalone });
    mountAssets(router, config.web);
  }
  if (lab) router.use('/lab', lab.serve);
  router.use(errorHandler(logger));

  async function close(): Promise<void> {
    await lab?.close();
    await parts.close();
  }
  parts.housekeeping.start();
  parts.mail.start();
  return { router, guards: guardsWith(pages.refusal), pages, close };
}

/** The standalone app. It opens no port. */
export function createApp(parts: Parts): Site & { app: Express } {
  const { config, logger } = parts;
  const app = express().disable('x-powered-by');
  const site = createSite(parts, { isStandalone: true, hasPages: true }, app.router);
  app.use(
    logRequests(logger, '(no such route)', config.isProduction),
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
