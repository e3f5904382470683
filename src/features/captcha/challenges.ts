import { randomInt } from 'node:crypto';
import { createChallenge, verifySolution } from 'altcha-lib';
import { deriveKey as pbkdf2 } from 'altcha-lib/algorithms/pbkdf2';
import type { Challenge } from 'altcha-lib/types';
import { z } from 'zod';
import type { Services } from '../../container';
import { MINUTE, SECOND } from '../../lib/clock';
import { deriveKey } from '../../lib/secrets';

const LIFETIME = 10 * MINUTE;

/** The client derives about 2,000 keys of 1,000 rounds each. The server derives one. */
const ROUNDS = 1000;
const TRIES = [1000, 3000] as const;

export const challenge = z.object({
  parameters: z.looseObject({
    algorithm: z.string(),
    nonce: z.string(),
    salt: z.string(),
    cost: z.number(),
    keyLength: z.number(),
    keyPrefix: z.string(),
    expiresAt: z.number(),
  }),
  signature: z.string(),
});

const payload = z.object({
  challenge,
  solution: z.object({ counter: z.number(), derivedKey: z.string() }),
});

/** ALTCHA's payload is JSON in base64. A form that is sent by hand turns its + into a space. */
function decoded(given: unknown): z.infer<typeof payload> | undefined {
  try {
    const json: unknown =
      typeof given === 'string'
        ? JSON.parse(Buffer.from(given.trim().replaceAll(' ', '+'), 'base64').toString())
        : given;
    return payload.parse(json);
  } catch {
    return undefined;
  }
}

const keyFrom = (secret: string): string => deriveKey(secret, 'captcha').toString('hex');

/** ALTCHA's proof of work. A challenge is signed and not stored, so asking for one costs no write. */
export class Challenges {
  constructor(private readonly deps: Pick<Services, 'secrets' | 'throttle' | 'clock'>) {}

  issue(): Promise<Challenge> {
    const { secrets, clock } = this.deps;
    return createChallenge({
      algorithm: 'PBKDF2/SHA-256',
      deriveKey: pbkdf2,
      cost: ROUNDS,
      counter: randomInt(...TRIES),
      expiresAt: new Date(clock.now() + LIFETIME),
      hmacSignatureSecret: keyFrom(secrets[0]),
    });
  }

  /** True once for each challenge that is solved in time, whichever instance is asked. */
  async spend(given: unknown): Promise<boolean> {
    const { secrets, throttle, clock } = this.deps;
    const solved = decoded(given);
    if (!solved) return false;
    const { nonce, expiresAt } = solved.challenge.parameters;
    // By the store's clock, which is the one that forgets a spent challenge.
    if (expiresAt * SECOND <= clock.now()) return false;
    for (const secret of secrets) {
      const { verified } = await verifySolution({
        ...solved,
        deriveKey: pbkdf2,
        hmacSignatureSecret: keyFrom(secret),
      });
      if (verified) return (await throttle.countUse(`captcha ${nonce}`, LIFETIME + MINUTE)) === 1;
    }
    return false;
  }
}
