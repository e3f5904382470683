import type { Request, RequestHandler, Router } from 'express';
import type { Config } from '../config/config';
import { Call } from '../controllers/call';
import type { Pages } from '../controllers/pages';
import { redirectOnSuccess, seeOther } from '../controllers/reply';
import { ApiError } from '../errors';
import type { Clock } from '../lib/clock';
import { ID_PATTERN } from '../lib/ids';
import { assertExpectedSessions, type Authenticate } from '../middleware/authenticate';
import type { Cookies } from '../middleware/cookies';
import { allowTrustedOrigins, isCrossSite } from '../middleware/cross-origin';
import type { Fields } from '../middleware/decode-input';
import { toApiError } from '../middleware/error-handler';
import { logRequests, type Observers } from '../middleware/log-requests';
import { plainFormOf } from '../middleware/plain-forms';
import { clientOf } from '../middleware/read-client';
import { readBody, readQuery } from '../middleware/read-input';
import { languageOf } from '../middleware/read-language';
import { apiHeaders } from '../middleware/security-headers';
import type { PolicyCache } from '../services/access/policy-cache';
import type { Accounts } from '../services/accounts/accounts';
import type { ChangeFeed } from '../services/change-feed';
import type { Principal } from '../services/sessions/caller';
import {
  assertMayChangeAuthority,
  assertNotImpersonating,
  assertNotNarrowed,
} from '../services/sessions/limits';
import type { LiveSessions } from '../services/sessions/live-sessions';
import type { Sessions } from '../services/sessions/sessions';
import type { Method, Route } from './route';

interface Dependencies extends Observers {
  config: Config;
  cookies: Cookies;
  authenticate: Authenticate;
  feed: ChangeFeed;
  sessions: Sessions;
  liveSessions: LiveSessions;
  clock: Clock;
  policy: PolicyCache;
  accounts: Accounts;
  pages: Pages;
}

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

/** Every API request takes these steps, in this order. */
function serve(route: Route, deps: Dependencies): RequestHandler {
  const { config, feed, authenticate, pages, logger } = deps;
  return async (req, res) => {
    // Read first: a socket that has hung up no longer tells its address.
    const client = { ...clientOf(req, config.web), language: languageOf(req, config.web.cookies) };
    if (route.changesState && isCrossSite(req, config.web)) {
      throw new ApiError('CROSS_SITE_REQUEST');
    }
    // Before the caller is identified, or a slow upload could act for a session that has ended.
    const fields = route.input && (await readFields(req, route));
    const form =
      route.takesForms && fields && plainFormOf(req, fields, config.web, () => pages.homeOf(req));
    if (form) redirectOnSuccess(res, form.next);
    try {
      if (!feed.isFresh && !route.needsNoStore) await feed.whenFresh();
      if (route.usesSession) await assertExpectedSessions(deps, req, fields?.refreshToken);
      const options = { evenToEnrol: route.allowsEnrolling, fromStore: route.changesState };
      const principal = route.needs && (await authenticate(req, options, form ? res : undefined));
      if (principal) assertMayCall(route, principal, deps);
      await route.handle(new Call(req, res, route.parse(fields), client, principal));
    } catch (error) {
      if (!form || res.headersSent) throw error;
      seeOther(res, form.onError(toApiError(error, logger).code));
    }
  };
}

function assertMayCall(
  { needs = 'session', changesState }: Route,
  principal: Principal,
  { policy, config }: Dependencies,
): void {
  if (needs === 'session') {
    if (changesState) assertNotNarrowed(principal);
    return;
  }
  // Administrators make their changes under their own name.
  if (changesState) assertNotImpersonating(principal);
  if (changesState && needs === 'MANAGE_ROLES') assertMayChangeAuthority(principal, config);
  policy.current.assertHolds(principal.user, [needs]);
}

async function readFields(req: Request, { from }: Route): Promise<Fields> {
  if (!from) return readBody(req);
  const query = readQuery(req);
  if (from === 'query or body') return { ...query, ...(await readBody(req)) };
  return from === 'query'
    ? query
    : Object.fromEntries(Object.entries(query).filter(([, value]) => String(value).trim()));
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
