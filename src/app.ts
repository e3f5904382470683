import express, { Router, type Express } from 'express';
import { ApiError } from './errors';
import { errorHandler } from './middleware/error-handler';
import { createGuards, type Guards } from './middleware/guards';
import { logRequests } from './middleware/log-requests';
import { apiHeaders } from './middleware/security-headers';
import { allowTrustedOrigins } from './middleware/cross-origin';
import { mountAssets, mountClient } from './routes/assets';
import { auditRoutes } from './routes/audit';
import { authRoutes } from './routes/auth';
import { healthRoutes } from './routes/health';
import { mountRoutes } from './routes/mount';
import { mountPages } from './routes/pages';
import { roleRoutes } from './routes/roles';
import type { Route } from './routes/route';
import { sessionRoutes } from './routes/sessions';
import { terminalRoutes } from './routes/terminal';
import { userRoutes } from './routes/users';
import { Lab } from './unsafe/lab';
import { unsafeRoutes } from './unsafe/routes';
import { Pages, type SiteOptions } from './controllers/pages';
import type { Parts } from './wiring';

export interface Site {
  router: Router;
  guards: Guards;
  pages: Pages;
  close: () => Promise<void>;
}

function apiRoutes(parts: Parts, isStandalone: boolean): Route[] {
  return [
    ...sessionRoutes(parts),
    ...(parts.config.unsafeDemo ? unsafeRoutes(parts) : []),
    ...authRoutes(parts),
    ...terminalRoutes(parts),
    ...userRoutes(parts),
    ...roleRoutes(parts),
    ...auditRoutes(parts),
    // A host application has its own idea of being healthy.
    ...(isStandalone ? healthRoutes() : []),
  ];
}

/** Puts everything that Galleta serves on one router. */
export function createSite(parts: Parts, options: SiteOptions, router = Router()): Site {
  const routes = apiRoutes(parts, options.isStandalone);
  const pages = new Pages(parts, options);
  const lab = options.hasPages && parts.config.unsafeDemo ? new Lab(parts) : undefined;

  mountRoutes(router, routes, parts, options.isStandalone);
  mountClient(router, parts.config.web);
  if (options.hasPages) {
    mountPages(router, pages, routes, parts, options.isStandalone);
    mountAssets(router, parts.config.web);
  }
  if (lab) router.use('/lab', lab.serve);
  router.use(errorHandler(parts.logger));

  async function close(): Promise<void> {
    await lab?.close();
    await parts.close();
  }
  parts.housekeeping.start();
  return { router, guards: createGuards(parts, pages.refusal), pages, close };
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
