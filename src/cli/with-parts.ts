import pino from 'pino';
import { readEnvironment } from '../config/env-file';
import { parseConfigLeniently } from '../config/lenient';
import { isSettingName, OWN_NAMES } from '../config/names';
import type { Actor } from '../services/audit/audit-log';
import { wire, type Parts } from '../wiring';

export const OPERATOR: Actor = { client: { address: '', userAgent: 'galleta command line' } };

/** Opens the store that the server uses, does the work and closes it again. */
export async function withParts(work: (parts: Parts) => Promise<void>): Promise<void> {
  // Standard output is kept for the command's result.
  const logger = pino({ level: 'warn' }, process.stderr);
  // The folder may be a host application's, with its own use for the newer names.
  const config = parseConfigLeniently(readEnvironment('.env', isSettingName), {
    forgivable: OWN_NAMES,
    hostSendsMail: true,
  });
  const parts = await wire(config, { logger });
  try {
    await work(parts);
  } finally {
    await parts.close();
  }
}
