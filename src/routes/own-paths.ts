import type { Router } from 'express';
import { ASSETS } from '../views/paths';

/** "/login" or "/api/users": enough of a path to tell most of a host's requests from ours. */
const startOf = (path: string): string => /^(\/api)?\/[\w.-]*/.exec(path)?.[0] ?? path;

const patternOf = (path: string): string =>
  `${path.replaceAll('.', '\\.').replace(/:\w+/g, '[^/]+')}/?$`;

/**
 * Matches the paths that this router serves. Behind one route with this pattern, a host's own
 * requests are not compared with each of ours, which would cost a guarded request a quarter of its speed.
 */
export function ownPathsOf(router: Router): RegExp {
  const paths = router.stack
    .flatMap(({ route }) => route?.path ?? [])
    .filter((path) => !path.startsWith(ASSETS));
  const anyOf = (patterns: string[]): string => [...new Set(patterns), `${ASSETS}/`].join('|');
  return new RegExp(`^(?=${anyOf(paths.map(startOf))})(?:${anyOf(paths.map(patternOf))})`, 'i');
}
