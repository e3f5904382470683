import type { Request } from 'express';
import type { WebConfig } from '../config/web';
import { referringPath } from '../middleware/plain-forms';

/** As much of Express's routers as is read here. Versions 4 and 5 agree on it. */
interface Layer {
  route?: { path: unknown; methods: { get?: boolean; _all?: boolean } };
  handle?: { stack?: Layer[] };
}

interface App {
  _router?: Layer['handle'];
  router?: Layer['handle'];
}

/** Whether the router that holds this route also answers GET on its path. */
function hasGetBeside(route: Layer['route'], stack: Layer[] = []): boolean {
  if (!stack.some((layer) => layer.route === route)) {
    return stack.some(({ handle }) => hasGetBeside(route, handle?.stack));
  }
  return stack.some(
    ({ route: other }) =>
      other?.path === route?.path && (other?.methods.get ?? other?.methods._all),
  );
}

/** Where to return after signing in. That will be a GET, which a form's action may not answer. */
export function returnPathFor(req: Request, web: WebConfig): string {
  if (req.method === 'GET' || req.method === 'HEAD') return req.originalUrl;
  const { app, route } = req as { app: App; route?: Layer['route'] };
  // In Express 4, reading `app.router` throws.
  const isAlsoPage = route && hasGetBeside(route, (app._router ?? app.router)?.stack);
  return referringPath(req, web) ?? (isAlsoPage ? req.originalUrl : '/');
}
