import express from 'express';
import { createAuth } from '../../src';
import { listen } from '../../src/server';
import { freePort } from './waiting';

/** An application of its own that mounts Galleta. `build` adds its routes. */
export async function startHost(settings, build, { prefix = '', ...options } = {}) {
  const port = await freePort();
  const url = `http://localhost:${port}`;
  const own = { BCRYPT_COST: 4, LOG_LEVEL: 'silent', PUBLIC_URL: url + prefix };
  const auth = await createAuth({ envFile: false, settings: { ...own, ...settings }, ...options });
  const app = express();
  build(app, auth);
  const server = await listen(app, port, '127.0.0.1');
  return { url, auth, close: () => server.stop().then(() => auth.close()) };
}
