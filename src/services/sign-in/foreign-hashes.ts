// Password hashes as other products write them. Galleta only ever verifies these.
import { createHash, pbkdf2, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import bcrypt from 'bcrypt';

export interface ForeignHash {
  /** Checking it would hold a core or memory for too long, so it is never checked. */
  isTooCostly: boolean;
  matches: (password: string) => Promise<boolean>;
}

export const MAX_BCRYPT_COST = 18;
const MAX_MEMORY = 256 * 2 ** 20;
/** Memory times the passes over it. */
const MAX_WORK = 2 ** 30;
const MAX_PBKDF2_ROUNDS = 5_000_000;
const MIN_KEY_BYTES = 16;

// passlib writes a dot for the plus.
const base64 = (text: string): Buffer => Buffer.from(text.replaceAll('.', '+'), 'base64');
const hex = (text: string): Buffer => Buffer.from(text, 'hex');

function withPbkdf2(
  digest: string,
  rounds: string,
  salt: Buffer | string,
  key: Buffer,
): ForeignHash | undefined {
  if (key.length < MIN_KEY_BYTES || Number(rounds) < 1) return undefined;
  const blocks = Math.ceil(key.length / createHash(digest).digest().length);
  return {
    isTooCostly: Number(rounds) * blocks > MAX_PBKDF2_ROUNDS,
    matches: async (password) =>
      timingSafeEqual(
        key,
        await promisify(pbkdf2)(password, salt, Number(rounds), key.length, digest),
      ),
  };
}

function withScrypt(
  costs: unknown[],
  salt: string,
  key: Buffer,
  form?: 'NFKC',
): ForeignHash | undefined {
  const [N = 0, r = 0, p = 0] = costs.map(Number);
  if (key.length < MIN_KEY_BYTES || N < 2 || !Number.isInteger(Math.log2(N)) || r * p < 1) {
    return undefined;
  }
  const memory = 128 * r * Math.max(N, p);
  return {
    isTooCostly: memory > MAX_MEMORY || memory * p > MAX_WORK,
    matches: (password) =>
      new Promise((resolve) => {
        const options = { N, r, p, maxmem: 3 * MAX_MEMORY };
        scrypt(
          form ? password.normalize(form) : password,
          salt,
          key.length,
          options,
          (error, made) => {
            resolve(!error && timingSafeEqual(key, made));
          },
        );
      }),
  };
}

function withArgon2(hash: string, costs: string): ForeignHash | undefined {
  const given = new URLSearchParams(costs.replaceAll(',', '&'));
  const [m = 0, t = 0, p = 0] = ['m', 't', 'p'].map((name) => Number(given.get(name)));
  if (m * t * p < 1) return undefined;
  return {
    isTooCostly: m * 1024 > MAX_MEMORY || m * 1024 * t > MAX_WORK || p > 64,
    matches: async (password) => (await import('@node-rs/argon2')).verify(hash, password),
  };
}

const withBcrypt = (cost: string, rest: string, isDigested: boolean): ForeignHash => ({
  isTooCostly: Number(cost) > MAX_BCRYPT_COST,
  matches: async (password) =>
    !password.includes('\0') &&
    bcrypt.compare(
      isDigested ? createHash('sha256').update(password).digest('hex') : password,
      `$2b$${cost}$${rest}`,
    ),
});

type Reader = (...groups: string[]) => ForeignHash | undefined;

const SCHEMES: [RegExp, Reader][] = [
  // Argon2 in its standard form. Django puts a word in front.
  [
    /^(?:argon2)?(\$argon2(?:id|i|d)(?:\$v=\d+)?\$((?:[mtp]=\d+,?){3})\$[\w+/]{11,}\$[\w+/]{22,})$/,
    withArgon2,
  ],
  // Clerk, with the key in hexadecimal. Its SHA-1 form may have the salt so too.
  [
    /^pbkdf2_(sha1|sha512)\$(\d+)\$([^$]+)\$((?:[\da-f]{2})+)(?:\$\d+)?$/,
    (digest, rounds, salt, key) =>
      withPbkdf2(
        digest,
        rounds,
        digest === 'sha1' && /^([\da-f]{2})+$/.test(salt) ? hex(salt) : salt,
        hex(key),
      ),
  ],
  // Django.
  [
    /^pbkdf2_(sha1|sha256)\$(\d+)\$([^$]+)\$([\w+/]+=)$/,
    (digest, rounds, salt, key) => withPbkdf2(digest, rounds, salt, base64(key)),
  ],
  [
    /^scrypt\$(\d+)\$([^$]+)\$(\d+)\$(\d+)\$([\w+/]{86}==)$/,
    (N, salt, r, p, key) => withScrypt([N, r, p], salt, base64(key)),
  ],
  [
    /^bcrypt(_sha256|)\$\$2[aby]\$(0[4-9]|[1-3]\d)\$([./A-Za-z\d]{53})$/,
    (digested, cost, rest) => withBcrypt(cost, rest, digested !== ''),
  ],
  // Auth0's custom hashes, and passlib.
  [
    /^\$pbkdf2-(sha1|sha256|sha512)\$(?:i=)?(\d+)(?:,l=\d+)?\$([\w+/.=]+)\$([\w+/.=]+)$/,
    (digest, rounds, salt, key) => withPbkdf2(digest, rounds, base64(salt), base64(key)),
  ],
  // Werkzeug, which Clerk also carries.
  [
    /^pbkdf2:(sha1|sha256|sha512):(\d+)\$([^$]+)\$((?:[\da-f]{2})+)$/,
    (digest, rounds, salt, key) => withPbkdf2(digest, rounds, salt, hex(key)),
  ],
  [
    /^\$?scrypt:(\d+):(\d+):(\d+)\$([^$]+)\$([\da-f]{128})$/,
    (N, r, p, salt, key) => withScrypt([N, r, p], salt, hex(key)),
  ],
  // better-auth, whose costs are not in the text.
  [
    /^([\da-f]{32}):([\da-f]{128})$/,
    (salt, key) => withScrypt([16384, 16, 1], salt, hex(key), 'NFKC'),
  ],
];

/** Undefined unless the text is a whole hash of a known kind. */
export function readForeignHash(text: string): ForeignHash | undefined {
  if (text.length > 1024) return undefined;
  for (const [pattern, read] of SCHEMES) {
    const groups = pattern.exec(text)?.slice(1);
    if (groups) return read(...groups);
  }
  return undefined;
}
