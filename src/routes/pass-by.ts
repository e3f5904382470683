import type { NextFunction, Request, Response, Router } from 'express';

type Handle = (req: Request, res: Response, next: NextFunction) => void;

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
  // A URL that does not start with a slash has a host in it, and is left to Express.
  const mayBeOurs = new RegExp(`^([^/]|${[...new Set(patterns)].join('|')})`, 'i');
  const ownLayers = router.stack.length;
  const inner = router as Router & { handle: Handle };
  const handle = inner.handle.bind(router);

  inner.handle = (req, res, next) => {
    const isOurs = mayBeOurs.test(req.url);
    if (isOurs) onOurs(req);
    // The host may have put routes of its own on this router.
    if (isOurs || router.stack.length > ownLayers) handle(req, res, next);
    else next();
  };
}
