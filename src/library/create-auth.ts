import { announce } from '../announce';
import { createSite, type Site } from '../app';
import { DeclaredFields } from '../dto/declared-fields';
import { serveFeatures } from '../feature';
import { FEATURES } from '../features';
import { reportMetrics } from '../features/metrics/report';
import { forwardingTo } from '../lib/logger';
import { withoutUndefined } from '../lib/objects';
import type { User } from '../models/records';
import type { HookFunctions } from '../services/hooks';
import type { Galleta } from '../wiring';
import { wire } from '../wiring';
import { checkDeclarations, checkRoutes, unknownOptions } from './declarations';
import { watchHost } from './host-app';
import { readHostConfig } from './host-config';
import { HostMount } from './host-mount';
import { sessionsApi } from './sessions';
import type { Account, Auth, AuthOptions, Hooks, NoFields } from './types';
import { showingUsers, usersApi } from './users';

/** The services hold whole users, and a hook may see only what `show` lets out. */
function behind(
  show: (user: User) => Account,
  { beforeRegister, ...hooks }: Hooks<NoFields, unknown>,
): HookFunctions {
  const wrapped = Object.entries(withoutUndefined(hooks)).map(
    ([name, hook]) => [name, ({ user }: { user: User }) => hook({ user: show(user) })] as const,
  );
  return {
    ...Object.fromEntries(wrapped),
    beforeRegister: beforeRegister as HookFunctions['beforeRegister'],
  };
}

async function open(options: AuthOptions): Promise<Auth> {
  const { sendMail, waitUntil, logger, hooks = {}, fields = {} } = options;
  const config = readHostConfig(options);
  config.warnings.push(...unknownOptions(options));
  const prefixes = checkRoutes(options.routes);
  const declared = await DeclaredFields.from(fields, options.editable);
  const show = showingUsers(() => parts.policy.current, declared.stored);
  const parts: Galleta = await wire(config, {
    features: FEATURES,
    ...checkDeclarations(options),
    declared,
    hooks: behind(show, hooks),
    logger: logger && forwardingTo(logger, config.logLevel),
    sendMail,
    waitUntil,
  });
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
  return {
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
