import type { Request, RequestHandler, Response } from 'express';
import type { WebConfig } from '../config/web';
import { toUserDto } from '../dto/user-dto';
import { ApiError } from '../errors';
import type { Logger } from '../lib/logger';
import { demandOf, type Demand } from '../services/access/policy';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { Authenticator } from '../services/sessions/authenticator';
import { isCrossSite, isSafeMethod } from './cross-origin';
import { sendError, toApiError } from './error-handler';
import { accessTokens, bearerToken } from './read-tokens';

export interface PageGuardOptions {
  permission?: string;
  role?: string;
  /** Your own login page, if not Galleta's. It is given the return path as `next`. */
  loginUrl?: string;
}

/** Middleware for an application's own routes. Each sets `req.user`, or answers by itself. */
export interface Guards {
  /** 401 without a live session. */
  requireAuth: RequestHandler;
  /** Also 403 unless the user has every one of these permissions. */
  requirePermission: (code: string, ...more: string[]) => RequestHandler;
  /** Also 403 unless the user has one of these roles, or is an admin. */
  requireRole: (role: string, ...more: string[]) => RequestHandler;
  /** For HTML routes: sends visitors to the login page, and shows others a 403 page. */
  requirePage: (options?: PageGuardOptions) => RequestHandler;
}

interface Uses {
  authenticator: Authenticator;
  policy: PolicyKeeper;
  web: WebConfig;
  logger: Logger;
}

type Refusal = (req: Request, res: Response, error: ApiError) => void | Promise<void>;

/** How a refused page is answered. The pages supply it. */
export type PageRefusal = (loginUrl: string | undefined) => Refusal;

export function createGuards(
  { authenticator, policy, web, logger }: Uses,
  refusePage: PageRefusal,
): Guards {
  function guard(demand: Demand, refuse: Refusal): RequestHandler {
    return async (req, res, next) => {
      try {
        // Another site's page can make a browser send our cookies, but not a bearer token.
        const distrustsCookies = !isSafeMethod(req) && isCrossSite(req, web);
        const bearer = distrustsCookies ? bearerToken(req) : undefined;
        if (distrustsCookies && !bearer) throw new ApiError('CROSS_SITE_REQUEST');
        const caller = await authenticator.identify(bearer ? [bearer] : accessTokens(req));
        policy.current.assertMeets(caller.user, demand);
        req.user = toUserDto(caller.user);
      } catch (error) {
        await refuse(req, res, toApiError(error, logger));
        return;
      }
      // A default that the route may replace.
      res.setHeader('Cache-Control', 'no-store');
      next();
    };
  }

  const withJson: Refusal = (_req, res, error) => {
    sendError(res, error);
  };
  return {
    requireAuth: guard({}, withJson),
    requirePermission: (...permissions) => guard({ permissions: named(permissions) }, withJson),
    requireRole: (...roles) => guard({ roles: named(roles) }, withJson),
    requirePage: (options = {}) => guard(demandOf(options), refusePage(options.loginUrl)),
  };
}

/** From JavaScript, an empty call would otherwise let everyone in. */
function named(names: unknown[]): string[] {
  const texts = names.filter((name) => typeof name === 'string');
  if (texts.length > 0 && texts.length === names.length) return texts;
  throw new TypeError('Name at least one permission or role, each as a string');
}
