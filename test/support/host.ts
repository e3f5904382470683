import { once } from 'node:events';
import { createServer } from 'node:http';
import express from 'express';
import { createAuth } from '../../src';
import { freePort } from './waiting';

/** An application of its own that mounts Galleta. `build` adds its routes. */
export async function startHost(
  settings,
  build,
  { prefix = '', framework = express, ...options } = {},
) {
  const port = await freePort();
  const url = `http://localhost:${port}`;
  const log: string[] = [];
  const write = (line) => log.push(line);
  const auth = await createAuth({
    envFile: false,
    settings: { BCRYPT_COST: 4, PUBLIC_URL: url + prefix, ...settings },
    logger: { info: write, warn: write, error: write },
    ...options,
  });
  const app = framework();
  const server = createServer(app);
  build(app, auth, server);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  function close() {
    server.close().closeAllConnections();
    return auth.close();
  }
  return { url, auth, log, settings, close };
}
