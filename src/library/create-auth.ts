import { announce } from '../announce';
import { createSite, type Site } from '../app';
import { serveFeatures } from '../feature';
import type { FeatureLibrary } from '../features';
import { reportMetrics } from '../features/metrics/report';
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
  const parts = await host.wire();
  const mount = new HostMount();
  const watch = watchHost(config, parts.logger);
  const site: Site = createSite(parts, {
    isStandalone: false,
    hasPages: options.pages ?? true,
    prefixes,
    mountPathFor: (req) => mount.pathOf(site.router, req),
    onRequest(req, mountPath) {
      mount.note(mountPath);
      watch(req, mountPath);
    },
  });
  const stopFeatures = await serveFeatures(parts.features);
  await announce(parts);
  const lent = { guardWith: site.guardWith, application: APPLICATION };
  const added = parts.features.map(({ library }) => library?.(lent));
  return {
    ...(Object.assign({}, ...added) as FeatureLibrary),
    router: site.router as Auth['router'],
    ...site.guards,
    ...sessionsApi({ ...parts.signedIn, ...parts.signingIn, ...parts.people, config }, site),
    users: usersApi({ ...parts.people, logger: parts.logger }, show),
    metrics: () => reportMetrics(parts),
    async close() {
      await stopFeatures();
      await site.close();
    },
  };
}

/** Opens the store and resolves once it is ready. Rejects with the cause if it cannot be used. */
export async function createAuth<Fields = NoFields, Stored = unknown>(
  options: AuthOptions<Fields, Stored> = {},
): Promise<Auth<Fields, Stored>> {
  // The schemas check at run time what these types promise.
  return (await open(options as AuthOptions)) as Auth<Fields, Stored>;
}
