import pino from 'pino';
import { parseConfig } from '../config/config';
import { readEnvironment } from '../config/env-file';
import { isSharedName } from '../config/names';
import type { Actor } from '../services/audit/audit-log';
import { wire, type Parts } from '../wiring';

export const OPERATOR: Actor = { client: { address: '', userAgent: 'galleta command line' } };

/** Opens the store that the server uses, does the work and closes it again. */
export async function withParts(work: (parts: Parts) => Promise<void>): Promise<void> {
  // Standard output is kept for the command's result.
  const logger = pino({ level: 'warn' }, process.stderr);
  const parts = await wire(parseConfig(readEnvironment('.env', isSharedName)), { logger });
  try {
    await work(parts);
  } finally {
    await parts.close();
  }
}
