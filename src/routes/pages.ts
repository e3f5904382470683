import type { RequestHandler, Router } from 'express';
import type { Config } from '../config/config';
import type { Pages } from '../controllers/pages';
import { send } from '../controllers/reply';
import { allowTrustedOrigins } from '../middleware/cross-origin';
import type { Guard, GuardRule, Middleware } from '../middleware/guard';
import { logRequests, type Observers } from '../middleware/log-requests';
import { apiHeaders } from '../middleware/security-headers';
import { routedPages, type ShownFeature } from '../views/feature-ui';
import { ASSETS } from '../views/paths';
import { refuseMethod } from './mount';
import { openApiDocument } from './openapi';
import type { Route } from './route';

interface Dependencies extends Observers {
  pages: Pages;
  guard: Guard;
  routes: Route[];
  features: ShownFeature[];
  config: Config;
  isStandalone: boolean;
}

export function mountPages(router: Router, deps: Dependencies): void {
  const { pages, guard, routes, config, isStandalone } = deps;
  const requirePage = (rule: GuardRule = {}): Middleware =>
    guard({ ...rule, renews: true, refuse: pages.ownRefusal });

  function page(path: string, ...handlers: RequestHandler[]): void {
    const entry = router.route(path).get(logRequests(deps, path, 'get'), ...handlers);
    if (isStandalone) entry.all(refuseMethod(['get']));
  }

  if (isStandalone) page('/', pages.show('home'));
  page('/login', pages.skipIfSignedIn, pages.show('login'));
  page('/register', pages.skipIfSignedIn, pages.show('register'));
  page('/forgot-password', pages.show('forgot'));
  page('/reset-password', pages.show('reset'));
  page('/verify-email', pages.show('verify'));
  page('/account', requirePage({ evenToEnrol: true }), pages.show('account'));
  page('/admin', requirePage(), pages.goToAdmin);
  for (const routed of routedPages(deps.features)) {
    const rule = routed.permission && { permissions: [routed.permission] };
    const guards = (rule ?? routed.needsSession) ? [requirePage(rule)] : [];
    page(routed.path, ...guards, pages.show(routed));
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
