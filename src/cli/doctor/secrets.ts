import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { HOW_TO_MAKE_SECRET } from '../../config/secrets';
import type { Check } from '../../feature';
import { broken, ok, warning, type Finding } from '../../lib/findings';

function checkSecret(secret: string, name: string): Finding[] {
  const isWeak = Buffer.byteLength(secret) < 32 || new Set(secret).size < 8;
  const text = `${name} is short or repetitive, and whoever guesses it can forge tokens; ${HOW_TO_MAKE_SECRET}`;
  return isWeak ? [warning(text)] : [];
}

function checkFile(file: string, setting: string): Finding[] {
  if (!existsSync(file)) return [];
  if (!readFileSync(file, 'utf8').trim()) {
    return [broken(`${file} is empty. Restore it, delete it, or set ${setting}`)];
  }
  const isOpen = process.platform !== 'win32' && (statSync(file).mode & 0o077) !== 0;
  return isOpen
    ? [warning(`Other users of this machine may read ${file}. Run chmod 600 on it`)]
    : [];
}

export const secretsCheck: Check = {
  subject: 'Secrets',
  needs: /^(JWT_|ENCRYPTION_)/,
  run({ config: { jwtSecret, previousSecrets, encryption, store } }) {
    const file = path.join(store.dataDir, 'jwt-secret');
    const findings = [
      ...(jwtSecret ? checkSecret(jwtSecret, 'JWT_SECRET') : checkFile(file, 'JWT_SECRET')),
      ...previousSecrets.flatMap((secret) => checkSecret(secret, 'One of JWT_PREVIOUS_SECRETS')),
      ...(encryption.key
        ? []
        : checkFile(path.join(store.dataDir, 'encryption-key'), 'ENCRYPTION_KEY')),
    ];
    if (findings.length > 0) return findings;
    if (jwtSecret) return [ok('JWT_SECRET is long enough')];
    return [ok(`JWT_SECRET is not set, so a generated one is kept in ${file}`)];
  },
};
