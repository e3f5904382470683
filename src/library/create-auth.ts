import { announce } from '../announce';
import { createSite, type Site } from '../app';
import { orgsLibraryOf } from '../features/orgs';
import { createGuards } from './guards';
import { prepareHost } from './host';
import { watchHost } from './host-app';
import { readHostConfig } from './host-config';
import { HostMount } from './host-mount';
import { sessionsApi } from './sessions';
import type { Auth, AuthOptions, NoFields } from './types';
import { APPLICATION, usersApi } from './users';

async function open(options: AuthOptions): Promise<Auth> {
  const config = readHostConfig(options);
  const host = await prepareHost(options, config);
  const { prefixes, show } = host;
  const galleta = await host.start();
  const mount = new HostMount();
  const watch = watchHost(config, galleta.logger);
  const site: Site = createSite(galleta, {
    isStandalone: false,
    hasPages: options.pages ?? true,
    prefixes,
    mountPathFor: (req) => mount.pathOf(site.router, req),
    onRequest(req) {
      mount.note(req.baseUrl);
      watch(req, req.baseUrl);
    },
  });
  await galleta.serveFeatures();
  await announce(galleta);
  return {
    router: site.router as Auth['router'],
    ...createGuards(site),
    ...sessionsApi(site),
    ...(await orgsLibraryOf(site, APPLICATION)),
    users: usersApi(galleta, show),
    metrics: async () => (await import('../features/metrics/report')).reportMetrics(galleta),
    close: galleta.close,
  };
}

/** Opens the store and resolves once it is ready. Rejects with the cause if it cannot be used. */
export async function createAuth<Fields = NoFields, Stored = unknown>(
  options: AuthOptions<Fields, Stored> = {},
): Promise<Auth<Fields, Stored>> {
  // The schemas check at run time what these types promise.
  return (await open(options as AuthOptions)) as Auth<Fields, Stored>;
}
