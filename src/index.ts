import type { Router } from 'express';
import { announce } from './announce';
import { createSite } from './app';
import { parseConfig } from './config/config';
import { readEnvironment } from './config/env-file';
import { isSharedName, PREFIX, type Environment } from './config/names';
import { withoutUndefined } from './lib/objects';
import { checkDeclarations } from './library/declarations';
import type { Guards } from './middleware/guards';
import { wire } from './wiring';
import './library/request-user';

export type { AuthUser } from './dto/user-dto';

export interface AuthOptions {
  /** Settings by name, as in `.env`. They win over the environment. */
  settings?: Environment;
  /** The file to read settings from, or false for none. The default is `.env`. */
  envFile?: string | false;
  /** Your own permissions: `{ VIEW_PATIENTS: 'See patient records' }`. */
  permissions?: Record<string, string>;
  /** Your own roles and their permissions: `{ doctor: ['VIEW_PATIENTS'] }`. */
  roles?: Record<string, string[]>;
  /** False leaves out the account and admin pages, the lab and the API docs. */
  pages?: boolean;
}

export interface Auth extends Guards {
  /** Mount it with `app.use(auth.router)`, or under a prefix. */
  router: Router;
  /** Closes the store. Call it after your server has stopped. */
  close(): Promise<void>;
}

/** Opens the store and resolves once it is ready. Rejects with the cause if it cannot be used. */
export async function createAuth(options: AuthOptions = {}): Promise<Auth> {
  const given = withoutUndefined(options.settings ?? {});
  const overruled = Object.fromEntries(
    Object.keys(given).map((name) => [PREFIX + name, undefined]),
  );
  const config = parseConfig({
    ...readEnvironment(options.envFile ?? '.env', isSharedName),
    ...overruled,
    ...given,
  });
  const parts = await wire(config, checkDeclarations(options));
  const { router, guards, close } = createSite(parts, {
    isStandalone: false,
    hasPages: options.pages ?? true,
  });
  await announce(parts);
  return { router, ...guards, close };
}
