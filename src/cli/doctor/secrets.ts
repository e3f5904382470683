import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Check } from '../../feature';
import { broken, doubtful, fine, type Finding } from '../../lib/findings';

const MAKE_ONE = 'make one with: openssl rand -hex 32';

function ofGiven(secret: string, name: string): Finding[] {
  const isWeak = Buffer.byteLength(secret) < 32 || new Set(secret).size < 8;
  return isWeak
    ? [
        doubtful(
          `${name} is short or repetitive, and whoever guesses it can forge tokens; ${MAKE_ONE}`,
        ),
      ]
    : [];
}

function ofStored(file: string, setting: string): Finding[] {
  if (!existsSync(file)) return [];
  if (!readFileSync(file, 'utf8').trim()) {
    return [broken(`${file} is empty. Restore it, delete it, or set ${setting}`)];
  }
  const isOpen = process.platform !== 'win32' && (statSync(file).mode & 0o077) !== 0;
  return isOpen
    ? [doubtful(`Other users of this machine may read ${file}. Run chmod 600 on it`)]
    : [];
}

export const secretsCheck: Check = {
  subject: 'Secrets',
  needs: /^(JWT_|ENCRYPTION_)/,
  run({ config: { jwtSecret, previousSecrets, encryption, store } }) {
    const file = path.join(store.dataDir, 'jwt-secret');
    const findings = [
      ...(jwtSecret ? ofGiven(jwtSecret, 'JWT_SECRET') : ofStored(file, 'JWT_SECRET')),
      ...previousSecrets.flatMap((secret) => ofGiven(secret, 'One of JWT_PREVIOUS_SECRETS')),
      ...(encryption.key
        ? []
        : ofStored(path.join(store.dataDir, 'encryption-key'), 'ENCRYPTION_KEY')),
    ];
    if (findings.length > 0) return findings;
    return [
      fine(
        jwtSecret
          ? 'JWT_SECRET is long enough'
          : `JWT_SECRET is not set, so a generated one is kept in ${file}`,
      ),
    ];
  },
};
