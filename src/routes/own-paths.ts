import type { Request, RequestHandler, Router } from 'express';
import { ASSETS } from '../views/paths';

/** "/login" or "/api/users": enough of a path to tell most of a host's requests from ours. */
const startOf = (path: string): string => /^(\/api)?\/[\w.-]*/.exec(path)?.[0] ?? path;

const patternOf = (path: string): string =>
  `${path.replaceAll('.', '\\.').replace(/:\w+/g, '[^/]+')}/?$`;

function ownPathsOf(router: Router): RegExp {
  const paths = router.stack
    .flatMap(({ route }) => route?.path ?? [])
    .filter((path) => !path.startsWith(ASSETS));
  const anyOf = (patterns: string[]): string => [...new Set(patterns), `${ASSETS}/`].join('|');
  return new RegExp(`^(?=${anyOf(paths.map(startOf))})(?:${anyOf(paths.map(patternOf))})`, 'i');
}

/**
 * Makes `auth.router`. Only a request for one of our paths enters `own`. Comparing each of a host's
 * requests with all our routes would cost a guarded request a quarter of its speed.
 * It has the methods of `hosts`, so a route that is added to it comes after ours.
 */
export function hostRouter(own: Router, hosts: Router, onOwnPath?: (req: Request) => void): Router {
  const ownPaths = ownPathsOf(own);
  const middleware: RequestHandler = (req, res, next) => {
    const goOn = (error?: unknown): void => {
      if (error || hosts.stack.length === 0) next(error);
      else hosts(req, res, next);
    };
    if (ownPaths.test(req.path)) {
      onOwnPath?.(req);
      own(req, res, goOn);
    } else goOn();
  };
  return Object.setPrototypeOf(middleware, hosts) as Router;
}
