import type { RequestHandler, Router } from 'express';
import type { Config } from '../config/config';
import type { Pages } from '../controllers/pages';
import { send } from '../controllers/reply';
import type { Logger } from '../lib/logger';
import { allowTrustedOrigins } from '../middleware/cross-origin';
import type { Guards, Middleware } from '../middleware/guards';
import { logRequests } from '../middleware/log-requests';
import { apiHeaders } from '../middleware/security-headers';
import type { Tallies } from '../services/tallies';
import { adminPagesOf, pagesOf, type ShownFeature } from '../views/look';
import { ADMIN_PAGES } from '../views/page-list';
import { ASSETS } from '../views/paths';
import { refuseMethod } from './mount';
import { openApiDocument } from './openapi';
import type { Route } from './route';

interface Uses {
  pages: Pages;
  requirePage: Guards['requirePage'];
  /** Also lets in someone who must first set up a second factor. */
  requireAnySession: Middleware;
  routes: Route[];
  features: ShownFeature[];
  config: Config;
  logger: Logger;
  tallies: Tallies;
  isStandalone: boolean;
}

export function mountPages(router: Router, uses: Uses): void {
  const { pages, requirePage, routes, config, isStandalone } = uses;
  function page(path: string, ...handlers: RequestHandler[]): void {
    const entry = router.route(path).get(logRequests(uses, path, 'get'), ...handlers);
    if (isStandalone) entry.all(refuseMethod(['get']));
  }

  if (isStandalone) page('/', pages.show('home'));
  page('/login', pages.skipIfSignedIn, pages.show('login'));
  page('/register', pages.skipIfSignedIn, pages.show('register'));
  page('/forgot-password', pages.show('forgot'));
  page('/reset-password', pages.show('reset'));
  page('/verify-email', pages.show('verify'));
  page('/account', uses.requireAnySession, pages.show('account'));
  page('/admin', requirePage(), pages.goToAdmin);
  for (const [name, permission] of ADMIN_PAGES) {
    page(`/admin/${name}`, requirePage({ permission }), pages.showAdmin(name));
  }
  for (const own of adminPagesOf(uses.features)) {
    page(`/admin/${own.name}`, requirePage({ permission: own.permission }), pages.show(own));
  }
  for (const own of pagesOf(uses.features)) {
    page(own.path, ...(own.needsSession ? [requirePage()] : []), pages.show(own));
  }
  page('/apidocs', pages.show('apidocs'));

  let document: object | undefined;
  const sendDocument: RequestHandler = (req, res) => {
    document ??= openApiDocument(routes, config.web.cookies, config.web.brand.name);
    send(res, { ...document, servers: [{ url: pages.baseOf(req) || '/' }] });
  };
  for (const path of ['/openapi.json', ...(isStandalone ? [] : [`${ASSETS}/openapi.json`])]) {
    page(path, apiHeaders(config.web), allowTrustedOrigins(config.web), sendDocument);
  }
}
