import type { NextFunction, Request, Response, Router } from 'express';

type Handle = (req: Request, res: Response, next: NextFunction) => void;

/** "/login" or "/api/users": the part of a URL that tells most of a host's requests from ours. */
const sectionOf = (url: string): string | undefined =>
  /^(?:\/api)?\/[^/?#]*/i.exec(url)?.[0].toLowerCase();

/**
 * Lets a host application's own requests pass the router without a walk through its routes.
 * `folders` are served whole. `onOurs` sees each request that may be for us.
 */
export function letOthersPass(
  router: Router,
  folders: string[],
  onOurs: (req: Request) => void,
): void {
  const paths = router.stack.flatMap(({ route }) => (route ? [route.path] : []));
  const patterns = [
    ...paths.map((path) => `${path.replaceAll('.', '\\.').replace(/:\w+/g, '[^/?]+')}/?(\\?|#|$)`),
    ...folders.map((folder) => `${folder}/`),
  ];
  const ownPaths = new RegExp(`^(?:${[...new Set(patterns)].join('|')})`, 'i');
  const ownSections = new Set([...paths, ...folders].map(sectionOf));

  function mayBeOurs(url: string): boolean {
    const section = sectionOf(url);
    // A URL that does not start with a slash has a host in it, and is left to Express.
    return section === undefined || (ownSections.has(section) && ownPaths.test(url));
  }

  const ownLayers = router.stack.length;
  const inner = router as Router & { handle: Handle };
  const handle = inner.handle.bind(router);

  inner.handle = (req, res, next) => {
    const isOurs = mayBeOurs(req.url);
    if (isOurs) onOurs(req);
    // The host may have put routes of its own on this router.
    if (isOurs || router.stack.length > ownLayers) handle(req, res, next);
    else next();
  };
}
