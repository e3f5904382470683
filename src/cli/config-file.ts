import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { causeOf, propertyOf, SetupError } from '../errors';
import { SECOND } from '../lib/clock';
import { withDeadline } from '../lib/deadline';
import type { AuthOptions } from '../library/types';

export interface ConfigFile {
  name: string;
  options: AuthOptions;
}

const USUAL_NAMES = ['js', 'mjs', 'cjs'].map((ending) => `galleta.config.${ending}`);
const TIMEOUT_SECONDS = 20;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

let chosen: string | false | undefined;

/** From `--config`, or false from `--no-config`. The file runs only once a command needs it. */
export function chooseConfigFile(name: string | false | undefined): void {
  chosen = name;
}

function usualFile(): string | undefined {
  const found = USUAL_NAMES.filter((name) => existsSync(name));
  if (found.length > 1) {
    throw new SetupError(`There are ${found.join(' and ')}; keep one, or choose with --config`);
  }
  return found[0];
}

export async function loadConfigFile(): Promise<ConfigFile | undefined> {
  const name = chosen ?? usualFile();
  if (name === false || name === undefined) return undefined;
  const file = path.resolve(name);
  if (!existsSync(file) || !statSync(file).isFile()) {
    throw new SetupError(`There is no config file at ${file}`);
  }
  if (!/\.[cm]?[jt]s$/.test(file)) {
    throw new SetupError(`${name} must be a module that ends in .js, .mjs or .cjs`);
  }
  const options = await defaultExportOf(file).catch((error: unknown) => {
    throw new SetupError(`Cannot load ${name}: ${explainLoading(error, file)}`);
  });
  assertOptions(options, name);
  return { name, options };
}

async function defaultExportOf(file: string): Promise<unknown> {
  async function load(): Promise<unknown> {
    const { nativeImport } = await import('./native-import.mjs');
    const exported = propertyOf(await nativeImport(pathToFileURL(file).href), 'default');
    // A compiled ES module has its default one level down.
    return propertyOf(exported, '__esModule') ? propertyOf(exported, 'default') : exported;
  }
  // What the file prints, as dotenv does, must not end up in an export.
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await withDeadline(load(), TIMEOUT_SECONDS * SECOND, () => {
      throw new Error(`it did not finish within ${TIMEOUT_SECONDS} s`);
    });
  } finally {
    process.stdout.write = write;
  }
}

function explainLoading(error: unknown, file: string): string {
  const cause = causeOf(error).split('\n')[0] ?? '';
  if (/Unexpected token 'export'|import statement outside/.test(cause)) {
    return `${cause}. End its name in .mjs`;
  }
  if (cause.includes('in ES module scope')) {
    return `${cause}. Use import and export default, or end its name in .cjs`;
  }
  return error instanceof SyntaxError ? `${cause}. To see where, run: node --check ${file}` : cause;
}

function assertOptions(options: unknown, name: string): asserts options is AuthOptions {
  if (!isRecord(options) || 'router' in options) {
    throw new SetupError(
      `${name} must export the options of createAuth as its default, as in export default { roles }. To go without it, add --no-config`,
    );
  }
  for (const option of ['settings', 'roles', 'permissions', 'fields', 'hooks']) {
    if (options[option] !== undefined && !isRecord(options[option])) {
      throw new SetupError(`In ${name}, the option ${option} must be an object`);
    }
  }
}
