import fs from 'node:fs';
import path from 'node:path';
import { causeOf, SetupError } from '../errors';
import { makeDataFolder } from '../lib/data-folder';
import { randomSecret } from '../lib/secrets';

/** A secret for when its setting is unset: made once and kept in this file. */
export function storedSecret(file: string, setting: string): string {
  try {
    if (!fs.existsSync(file)) createOnce(file);
    const secret = fs.readFileSync(file, 'utf8').trim();
    if (!secret) throw new Error('it is empty; delete it to have a new one made');
    return secret;
  } catch (error) {
    throw new SetupError(`Cannot use ${file} (see DATA_DIR, ${setting}): ${causeOf(error)}`);
  }
}

function createOnce(file: string): void {
  makeDataFolder(path.dirname(file));
  const draft = `${file}.${randomSecret(6)}`;
  fs.writeFileSync(draft, randomSecret(48), { mode: 0o600, flush: true });
  try {
    // A link never replaces a file, so two processes that start together agree on one secret.
    fs.linkSync(draft, file);
  } catch {
    // Some file systems, as on a USB stick, have no links.
    if (!fs.existsSync(file)) fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
