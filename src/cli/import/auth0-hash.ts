import { z } from 'zod';

const bytes = z.object({
  value: z.string(),
  encoding: z.enum(['utf8', 'hex', 'base64']).default('utf8'),
});
const count = z.number().int().positive();

// Strict, because a field that is not understood may change how the hash is checked.
const customHash = z.strictObject({
  algorithm: z.enum(['argon2', 'bcrypt', 'pbkdf2', 'scrypt']).optional(),
  hash: bytes.strict(),
  salt: bytes.extend({ position: z.string().optional() }).strict().nullish(),
  password: z
    .strictObject({
      encoding: z.enum(['utf8', 'utf16le', 'ucs2', 'latin1', 'binary', 'ascii']).optional(),
    })
    .nullish(),
  keylen: count.optional(),
  cost: count.default(16384),
  blockSize: count.default(8),
  parallelization: count.default(1),
});

const bytesOf = ({ value, encoding }: z.infer<typeof bytes>): Buffer =>
  Buffer.from(value, encoding);

/** Auth0's `custom_password_hash` as one text, unless part of it could not be honoured. */
export function auth0Hash(value: unknown): string | undefined {
  const given = customHash.safeParse(value).data;
  if (!given) return undefined;
  const { algorithm, salt, password, cost, blockSize, parallelization } = given;
  const hash = bytesOf(given.hash);
  const encoding = password?.encoding ?? 'utf8';
  const encoded = encoding === 'utf8' ? [] : [`e=${encoding}`];

  if (algorithm === 'scrypt') {
    if (given.hash.encoding === 'utf8' || hash.length !== given.keylen) return undefined;
    const costs = [`ln=${Math.log2(cost)},r=${blockSize},p=${parallelization}`, ...encoded];
    return `$scrypt$${costs.join()}$${salt ? bytesOf(salt).toString('base64') : ''}$${hash.toString('base64')}`;
  }

  const text = hash.toString().trim();
  const mark = algorithm === 'bcrypt' ? '$2' : (algorithm ?? '');
  if (salt || !text.includes(mark)) return undefined;
  if (encoding === 'utf8') return text;
  const [, scheme, costs, rest] =
    /^(\$pbkdf2[^$]*)\$(?:([^$]*)\$)?([^$]+\$[^$]+)$/.exec(text) ?? [];
  return scheme && rest && `${scheme}$${[...(costs ? [costs] : []), ...encoded].join()}$${rest}`;
}
