import type { RequestHandler, Router } from 'express';
import { ApiError } from '../errors';
import { ID_PATTERN } from '../lib/ids';
import { allowTrustedOrigins } from '../middleware/cross-origin';
import { logRequests, type Observers } from '../middleware/log-requests';
import { apiHeaders } from '../middleware/security-headers';
import type { Accounts } from '../services/accounts/accounts';
import type { Method, Route } from './route';
import { serve, type ServeDependencies } from './serve';

type Dependencies = ServeDependencies & Observers & { accounts: Accounts };

/**
 * Puts routes on a router. Middleware goes on each route and never on the router, so a host
 * application's requests pass through untouched. Only on paths that no host can own is the answer 405.
 */
export function mountRoutes(
  router: Router,
  routes: Route[],
  deps: Dependencies,
  ownsEveryPath: boolean,
): void {
  const { web } = deps.config;
  const hasParameter = (path: string): number => Number(path.includes(':'));
  // Fixed paths first, or /api/sessions/:id would take /api/sessions/unprotectedLogin.
  const paths = [...new Set(routes.map(({ path }) => path))].sort(
    (a, b) => hasParameter(a) - hasParameter(b),
  );

  for (const path of paths) {
    const here = routes.filter((route) => route.path === path);
    const common = (method?: Method): RequestHandler[] => [
      logRequests(deps, path, method),
      apiHeaders(web),
      allowTrustedOrigins(web),
    ];
    // The host may have a /api/users/stats of its own.
    const first = !ownsEveryPath && hasParameter(path) ? [skipUnlessOurs(deps)] : [];
    const entry = router.route(path);
    for (const route of here) {
      entry[route.method](...first, ...common(route.method), serve(route, deps));
    }
    if (ownsEveryPath) {
      entry.all(skipUnlessId, ...common(), refuseMethod(here.map(({ method }) => method)));
    } else entry.options(...first, allowTrustedOrigins(web));
  }
}

const skipUnlessId: RequestHandler = ({ params }, _res, next) => {
  const id = params.id ?? params.uid;
  next(id === undefined || ID_PATTERN.test(String(id)) ? undefined : 'route');
};

/** Another program may have given its users ids of any form, so only the store knows those. */
function skipUnlessOurs({ accounts }: Dependencies): RequestHandler {
  return (req, res, next) => {
    const { uid } = req.params;
    if (typeof uid !== 'string' || ID_PATTERN.test(uid)) return skipUnlessId(req, res, next);
    return accounts.find(uid).then(
      (user) => {
        next(user ? undefined : 'route');
      },
      () => {
        next('route');
      },
    );
  };
}

export function refuseMethod(methods: Method[]): RequestHandler {
  const allowed = methods.join(', ').toUpperCase();
  return (req, res) => {
    res.setHeader('Allow', allowed);
    if (req.method !== 'OPTIONS') throw new ApiError('METHOD_NOT_ALLOWED');
    res.status(204).end();
  };
}
