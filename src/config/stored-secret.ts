import fs from 'node:fs';
import path from 'node:path';
import { causeOf, SetupError } from '../errors';
import { randomSecret } from '../lib/secrets';

/** The signing secret for when `JWT_SECRET` is unset: made once and kept in the data folder. */
export function storedSecret(dataDir: string): string {
  const file = path.join(dataDir, 'jwt-secret');
  try {
    if (!fs.existsSync(file)) createOnce(file);
    const secret = fs.readFileSync(file, 'utf8').trim();
    if (!secret) throw new Error('it is empty; delete it to have a new one made');
    return secret;
  } catch (error) {
    throw new SetupError(`Cannot use ${file} (see DATA_DIR, JWT_SECRET): ${causeOf(error)}`);
  }
}

function createOnce(file: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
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
