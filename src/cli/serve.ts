import express from 'express';
import { announce } from '../announce';
import { createApp } from '../app';
import type { Config } from '../config/config';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import { serveFeatures } from '../feature';
import { FEATURES, SETTING_NAMES } from '../features';
import { networkUrlOf } from '../lib/network-url';
import { listen } from '../server';
import { wire } from '../wiring';
import { stopRequest } from './stop-request';

export async function serve(): Promise<void> {
  const config = await readConfig();
  const { web } = config;
  if (web.isUrlGuessed) web.networkUrl = networkUrlOf(config.host, config.port);
  const parts = await wire(config, { features: FEATURES });
  const { app, close } = createApp(parts);
  const server = await listen(app, config.port, config.host);

  const stopRequested = stopRequest();
  const stopFeatures = await serveFeatures(parts.features);
  await announce(parts);
  if (web.networkUrl) parts.logger.info(`Others on this network can open ${web.networkUrl}`);
  const isLocalUrl = config.web.publicUrl === `http://localhost:${config.port}`;
  parts.logger.info(
    `Galleta is ready at ${config.web.publicUrl}${isLocalUrl ? '' : ` (port ${config.port})`}`,
  );

  parts.logger.info(`${await stopRequested}: finishing the requests under way`);
  await server.stop();
  await stopFeatures();
  await close();
  parts.logger.info('Stopped');
  // A frozen store or mail server can leave a socket open.
  setTimeout(() => process.exit(), 1000).unref();
}

/** PORT=0 means any free port, which has to be known before PUBLIC_URL can default to it. */
async function readConfig(): Promise<Config> {
  const environment = readEnvironment('.env', SETTING_NAMES);
  const options = { features: FEATURES, forgivable: SETTING_NAMES.common };
  const config = parseConfigLeniently(environment, options);
  if (config.port !== 0) return config;
  const probe = await listen(express(), 0, config.host);
  await probe.stop();
  return parseConfigLeniently({ ...environment, GALLETA_PORT: probe.port }, options);
}
