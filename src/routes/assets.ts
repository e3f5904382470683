import express, { type RequestHandler, type Router } from 'express';
import path from 'node:path';
import type { WebConfig } from '../config/web';
import { packageFile } from '../lib/package';
import { apiHeaders } from '../middleware/security-headers';
import type { ShownFeature } from '../views/feature-ui';
import { ASSETS, viewFolder } from '../views/paths';

/** `root` keeps a dot in the path above the file, as in node_modules/.pnpm, from hiding it. */
const file =
  (location: string): RequestHandler =>
  (_req, res) => {
    res.sendFile(path.basename(location), { root: path.dirname(location) });
  };

export function mountClient(router: Router, web: WebConfig): void {
  const anyOrigin: RequestHandler = (_req, res, next) => {
    // A module is fetched with CORS, and this one holds nothing private.
    res.setHeader('Access-Control-Allow-Origin', '*');
    next();
  };
  router.get(
    '/client.js',
    apiHeaders(web, 'no-cache'),
    anyOrigin,
    file(packageFile('dist', 'browser', 'client.mjs')),
  );
}

const folder = (location: string): RequestHandler =>
  express.static(location, { index: false, redirect: false });

/** A feature's folder holds its server code too, which is never served. */
function browserFilesIn(location: string): RequestHandler {
  const serve = folder(location);
  return (req, res, next) => {
    if (/\.(mjs|css)$/.test(req.path)) void serve(req, res, next);
    else next();
  };
}

/** The paths mirror the source, so a relative import means the same in both. */
export function mountAssets(router: Router, web: WebConfig, features: ShownFeature[]): void {
  const vendored = {
    'swagger-ui.js': require.resolve('swagger-ui-dist/swagger-ui-bundle.js'),
    'swagger-ui.css': require.resolve('swagger-ui-dist/swagger-ui.css'),
  };
  router.use(ASSETS, apiHeaders(web, 'no-cache'));
  for (const { name, ui } of features) {
    Object.assign(vendored, ui?.vendored);
    router.use(`${ASSETS}/features/${name}`, browserFilesIn(packageFile('dist', 'features', name)));
  }
  for (const [name, location] of Object.entries(vendored)) {
    if (path.extname(name)) router.get(`${ASSETS}/vendor/${name}`, file(location));
    else router.use(`${ASSETS}/vendor/${name}`, folder(location));
  }
  router.use(`${ASSETS}/browser`, browserFilesIn(packageFile('dist', 'browser')));
  router.use(ASSETS, folder(viewFolder('static')));
}
