import type { Config } from '../config/config';
import type { Overrides } from '../container';
import { DeclaredFields } from '../dto/declared-fields';
import { FEATURES } from '../features';
import { forwardingTo } from '../lib/logger';
import { withoutUndefined } from '../lib/objects';
import type { User } from '../models/records';
import type { HookFunctions } from '../services/hooks';
import { startGalleta, type Galleta } from '../start';
import { checkDeclarations, checkRoutes, unknownOptions } from './declarations';
import type { Account, AuthOptions, Hooks, NoFields } from './types';
import { showingUsers } from './users';

/** The options of `createAuth`, checked. Nothing is opened until `start`. */
export interface Host {
  declared: DeclaredFields;
  prefixes: string[] | undefined;
  show: (user: User) => Account;
  start: (more?: Overrides) => Promise<Galleta>;
}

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

/** For `createAuth` and the command line alike. */
export async function prepareHost(options: AuthOptions, config: Config): Promise<Host> {
  const { sendMail, waitUntil, logger, hooks = {}, fields = {} } = options;
  config.warnings.push(...unknownOptions(options));
  const prefixes = checkRoutes(options.routes);
  const declared = await DeclaredFields.from(fields, options.editable);
  let services: Galleta;
  const show = showingUsers(() => services.policy.current, declared.stored);
  const given: Overrides = {
    ...checkDeclarations(options),
    declared,
    hooks: behind(show, hooks),
    logger: logger && forwardingTo(logger, config.logLevel),
    sendMail,
    waitUntil,
  };
  return {
    declared,
    prefixes,
    show,
    start: async (more) => (services = await startGalleta(config, FEATURES, { ...given, ...more })),
  };
}
