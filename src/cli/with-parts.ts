import { existsSync } from 'node:fs';
import pino from 'pino';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import { SetupError } from '../errors';
import { FEATURES, SETTING_NAMES } from '../features';
import { randomSecret } from '../lib/secrets';
import { type Parts } from '../parts';
import { embeddedFileIn } from '../repositories/open-store';
import type { Store } from '../repositories/store';
import type { Actor } from '../services/audit/audit-log';
import { wire } from '../wiring';

export const OPERATOR: Actor = { client: { address: '', userAgent: 'galleta command line' } };

async function emptyStore(): Promise<Store> {
  const { IN_MEMORY, openSqliteStore } = await import('../repositories/sqlite');
  return openSqliteStore(IN_MEMORY);
}

/** Opens the store that the server uses, does the work and closes it again. */
export async function withParts(
  work: (parts: Parts) => Promise<void>,
  ifNoStore: 'refuse' | 'create' | 'pretend' = 'refuse',
): Promise<void> {
  // Standard output is kept for the command's result.
  const logger = pino({ level: 'warn' }, process.stderr);
  // The folder may be a host application's, with its own use for the newer names.
  const config = parseConfigLeniently(readEnvironment('.env', SETTING_NAMES), {
    features: FEATURES,
    forgivable: SETTING_NAMES.own,
    hostSendsMail: true,
  });
  const file = embeddedFileIn(config.store.dataDir);
  const isMissing = !config.store.mongoUrl && !existsSync(file);
  if (isMissing && ifNoStore === 'refuse') {
    throw new SetupError(
      `There is no store at ${file}; run this in the server's folder, or set DATA_DIR or MONGO_URL`,
    );
  }
  const parts = await (isMissing && ifNoStore === 'pretend'
    ? wire(
        { ...config, jwtSecret: randomSecret() },
        { logger, features: FEATURES, store: await emptyStore() },
      )
    : wire(config, { logger, features: FEATURES }));
  try {
    await work(parts);
  } finally {
    await parts.close();
  }
}
