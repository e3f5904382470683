import path from 'node:path';
import express, { type RequestHandler, type Router } from 'express';
import type { WebConfig } from '../config/web';
import { packageFile } from '../lib/package';
import { apiHeaders } from '../middleware/security-headers';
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

export function mountAssets(router: Router, web: WebConfig): void {
  const vendored = {
    'bcrypt.js': require.resolve('bcryptjs'),
    'swagger-ui.js': require.resolve('swagger-ui-dist/swagger-ui-bundle.js'),
    'swagger-ui.css': require.resolve('swagger-ui-dist/swagger-ui.css'),
  };
  router.use(ASSETS, apiHeaders(web, 'no-cache'));
  for (const [name, location] of Object.entries(vendored)) {
    router.get(`${ASSETS}/vendor/${name}`, file(location));
  }
  const hashes = path.dirname(require.resolve('@noble/hashes/hmac.js'));
  router.use(`${ASSETS}/vendor/hashes`, express.static(hashes, { index: false, redirect: false }));
  for (const folder of [packageFile('dist', 'browser'), viewFolder('static')]) {
    router.use(ASSETS, express.static(folder, { index: false, redirect: false }));
  }
}
