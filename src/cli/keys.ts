import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { causeOf, SetupError } from '../errors';

export function generateKey({ rsa, out }: { rsa?: boolean; out?: string }): void {
  const pair = rsa
    ? generateKeyPairSync('rsa', { modulusLength: 3072 })
    : generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const pem = pair.privateKey.export({ type: 'pkcs8', format: 'pem' });
  if (!out) {
    process.stdout.write(pem);
    return;
  }
  try {
    // Never over an existing key, whose tokens would all stop verifying.
    writeFileSync(out, pem, { mode: 0o600, flag: 'wx' });
    writeFileSync(`${out}.pub`, pair.publicKey.export({ type: 'spki', format: 'pem' }));
  } catch (error) {
    throw new SetupError(`Cannot write ${out}: ${causeOf(error)}`);
  }
  console.log(`Wrote ${out}, for JWT_PRIVATE_KEY, and its public half ${out}.pub`);
}
