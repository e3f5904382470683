import type { IncomingMessage, ServerResponse } from 'node:http';
import { toUserDto, type AuthUser } from '../dto/user-dto';
import type { ApiError } from '../errors';
import type { Clock } from '../lib/clock';
import type { Logger } from '../lib/logger';
import type { Condition, Demand } from '../services/access/policy';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { IdentifyOptions } from '../services/sessions/authenticator';
import { assertRecent } from '../services/sessions/limits';
import type { Caller } from '../services/sessions/live-sessions';
import type { SessionWatcher } from '../services/sessions/session-watcher';
import { isSocketRequest } from './cross-origin';
import { sendError, toApiError } from './error-handler';
import { isRequest, namesFor, recencyOf, unknownNamesIn } from './guard-arguments';
import type { RequestHead } from './read-tokens';
import { isResponse, meansVisitor, type Recogniser } from './recogniser';
import { refuseOnSocket, Sockets } from './sockets';

type Next = (error?: Error) => void;

/**
 * Typed by Node's own objects, so that it fits Express 4 and 5 and leaves `req.params` alone.
 * TypeScript compares a method's parameters in both directions, so taking the type from a method
 * also lets a variable that holds a guard be given an Express `RequestHandler`.
 */
export type Middleware = {
  handle(req: IncomingMessage, res: object, next: Next): unknown;
}['handle'];

export interface PageGuardOptions {
  permission?: string;
  role?: string;
  /** As `requireExactRole`. */
  exactRole?: string;
  /** As `requireRecentSignIn`. An older session is sent to the login page, with `again`. */
  recent?: string;
  /** Your own login page, if not Galleta's. It is given the return path as `next`. */
  loginUrl?: string;
}

/** Middleware for an application's own routes. Each sets `req.user`, or answers by itself. */
export interface Guards {
  /** 401 without a live session. */
  requireAuth: Middleware;
  /** Also 403 unless the user has every one of these permissions. */
  requirePermission: (code: string, ...more: string[]) => Middleware;
  /** Also 403 unless the user has one of these roles, or is an admin. */
  requireRole: (role: string, ...more: string[]) => Middleware;
  /** As `requireRole`, but an admin does not pass unless named. */
  requireExactRole: (role: string, ...more: string[]) => Middleware;
  /** Also 403 unless the session was opened or confirmed within this time, by default `'5m'`. */
  requireRecentSignIn: (within?: string) => Middleware;
  /** For HTML routes: renews an expired token, sends visitors to log in, and shows others a 403. */
  requirePage: (options?: PageGuardOptions) => Middleware;
  /** Lets a visitor through, with no `req.user`. It renews an expired token. */
  optionalAuth: Middleware;
}

type Refuse = (res: ServerResponse, error: ApiError) => void | Promise<void>;

/** How a refused page is answered. The pages supply it. */
export type PageRefusal = (loginUrl: string | undefined) => Refuse;

/** What a feature's guard asks of a caller who is signed in. Both throw to refuse. */
export interface FurtherCheck {
  /** From memory, and never for a socket. Undefined decides nothing. */
  recall: (req: IncomingMessage, caller: Caller) => Condition | undefined;
  read: (req: IncomingMessage, caller: Caller, isSocket: boolean) => Promise<Condition>;
}

export type GuardWith = (further: FurtherCheck) => Middleware;

interface Rule extends Demand, IdentifyOptions {
  further?: FurtherCheck;
  /** In milliseconds. */
  recentWithin?: number;
  renews?: boolean;
  isOptional?: boolean;
  refuse?: Refuse;
}

interface Uses {
  recogniser: Recogniser;
  watcher: SessionWatcher;
  policy: PolicyKeeper;
  logger: Logger;
  clock: Clock;
}

export function createGuards(
  { recogniser, watcher, policy, logger, clock }: Uses,
  refusePage: PageRefusal,
  /** For `requirePage`. */
  common: IdentifyOptions = {},
): Guards & { guardWith: GuardWith } {
  const sockets = new Sockets(watcher);
  const warned = new Set<string>();

  /** An application may make a guard anew for each request. */
  function warnOnce(warning: string): void {
    if (!warned.has(warning)) logger.warn(warning);
    warned.add(warning);
  }

  function admit(
    req: IncomingMessage,
    res: object,
    caller: Caller,
    rule: Rule,
    isSocket: boolean,
  ): void {
    policy.current.assertMeets(caller.user, rule);
    if (rule.recentWithin) assertRecent(caller, clock, rule.recentWithin);
    if (isSocket) sockets.hold(req, res, caller, rule);
    recogniser.noteDemand(req, rule);
    (req as { user?: AuthUser }).user = toUserDto(caller.user);
    if (caller.actor) (req as { actor?: AuthUser }).actor = toUserDto(caller.actor);
    // A default that the route may replace.
    if (isResponse(res) && !res.headersSent) res.setHeader('Cache-Control', 'no-store');
  }

  /** Most requests come from a remembered session, and are let in without a promise. */
  function admitAtOnce(req: IncomingMessage & RequestHead, res: object, rule: Rule): boolean {
    try {
      // Express leaves its requests slow to read from, so each property is read once.
      const head = { method: req.method, url: req.url, headers: req.headers, _query: req._query };
      const caller = isSocketRequest(head) ? undefined : recogniser.recall(head);
      if (!caller) return false;
      const condition = rule.further?.recall(req, caller);
      if (rule.further && !condition) return false;
      admit(req, res, caller, condition ? { condition } : rule, false);
      return true;
    } catch {
      // `check` meets the same refusal, and answers it.
      return false;
    }
  }

  async function turnAway(
    req: IncomingMessage,
    res: object,
    next: Next,
    error: ApiError,
    rule: Rule,
  ): Promise<void> {
    // Only a script sends X-Expected-User, and it needs the code and not a page.
    const refuse: Refuse = rule.refuse && error.code !== 'USER_CHANGED' ? rule.refuse : sendError;
    if (isResponse(res) && !res.headersSent) await refuse(res, error);
    // A callback that takes no error would go on as if all were well.
    else if (next.length === 0) refuseOnSocket(req.socket, error);
    else next(error);
  }

  /** Undefined for a visitor whom the rule lets through. */
  async function callerOf(
    req: IncomingMessage,
    res: object,
    rule: Rule,
  ): Promise<Caller | undefined> {
    try {
      return await (rule.renews
        ? recogniser.identifyOrRenew(req, res, rule)
        : recogniser.identify(req, rule));
    } catch (error) {
      if (rule.isOptional && meansVisitor(error)) return undefined;
      throw error;
    }
  }

  async function check(req: IncomingMessage, res: object, next: Next, rule: Rule): Promise<void> {
    try {
      const caller = await callerOf(req, res, rule);
      const isSocket = isSocketRequest(req);
      if (caller) {
        const condition = await rule.further?.read(req, caller, isSocket);
        admit(req, res, caller, condition ? { condition } : rule, isSocket);
      } else if (isSocket) sockets.hold(req, res, undefined, rule);
    } catch (error) {
      return turnAway(req, res, next, toApiError(error, logger), rule);
    }
    next();
  }

  /** Express 4 and the socket libraries would leave the error unhandled, and the process would end. */
  function hangUp(req: IncomingMessage, error: unknown): void {
    toApiError(error, logger);
    req.socket.destroy();
  }

  const guard =
    (rule: Rule): Middleware =>
    (req, res, next) => {
      if (typeof next !== 'function') {
        throw new TypeError(
          'This guard is middleware already: pass it without parentheses, as in app.use(auth.requireAuth)',
        );
      }
      if (!admitAtOnce(req, res, rule)) {
        return check(req, res, next, rule).catch((error: unknown) => {
          hangUp(req, error);
        });
      }
      try {
        next();
      } catch (error) {
        hangUp(req, error);
      }
      return undefined;
    };

  function demanding(rule: Rule): Middleware {
    for (const name of unknownNamesIn(rule, policy.current)) {
      warnOnce(
        `A guard names the ${name}, which does not exist; declare it in createAuth, or create it at /admin/roles`,
      );
    }
    return guard(rule);
  }

  function pageGuard(options: unknown = {}): Middleware {
    if (typeof options !== 'object' || options === null || Array.isArray(options)) {
      throw new TypeError("requirePage takes options, as in requirePage({ role: 'admin' })");
    }
    const { permission, role, exactRole, recent, loginUrl, ...others }: PageGuardOptions = options;
    for (const name of Object.keys(others)) {
      warnOnce(`requirePage has no option "${name}", so it is ignored`);
    }
    const listed = (name: unknown): string[] | undefined =>
      name === undefined ? undefined : namesFor('requirePage', [name]);
    return demanding({
      ...common,
      ...(recent !== undefined && recentRule(recent)),
      permissions: listed(permission),
      roles: listed(role),
      exactRoles: listed(exactRole),
      renews: true,
      refuse: refusePage(loginUrl),
    });
  }

  return {
    guardWith: (further) => guard({ further }),
    requireAuth: guard({}),
    requirePermission: (...given) =>
      demanding({ permissions: namesFor('requirePermission', given) }),
    requireRole: (...given) => demanding({ roles: namesFor('requireRole', given) }),
    requireExactRole: (...given) => demanding({ exactRoles: namesFor('requireExactRole', given) }),
    requireRecentSignIn: evenUncalled((within = '5m') => guard(recentRule(within))),
    requirePage: evenUncalled(pageGuard),
    optionalAuth: guard({ renews: true, isOptional: true }),
  };
}

/** Before it refuses it asks the store, since another instance may just have taken the confirmation. */
const recentRule = (within: unknown): Rule => ({
  recentWithin: recencyOf(within),
  fromStore: true,
});

/** A guard that needs no argument also works where its parentheses were forgotten. */
export function evenUncalled(
  make: (argument?: unknown) => Middleware,
): (argument?: unknown) => Middleware {
  return (...given: unknown[]) =>
    isRequest(given) ? (make()(...(given as Parameters<Middleware>)) as never) : make(given[0]);
}
