import bcrypt from 'bcrypt';
import { createHmac } from 'node:crypto';
import { availableParallelism } from 'node:os';
import type { PasswordConfig } from '../../config/passwords';
import { ApiError } from '../../errors';
import { networkOf } from '../../lib/addresses';
import { FairQueue } from '../../lib/fair-queue';
import { MAX_BCRYPT_COST, readForeignHash } from './foreign-hashes';

/** Marks a hash whose password was digested first, because bcrypt could not read all of it. */
const DIGESTED = '$galleta-sha256';
const HASH = /^(\$galleta-sha256)?\$2[abxy]\$(0[4-9]|[12]\d|3[01])\$([./A-Za-z0-9]{53})$/;

export const isBcryptHash = (text: string): boolean => HASH.test(text);

/** Whether a password can be checked against this text. */
export function kindOfHash(text: string): 'bcrypt' | 'foreign' | 'too costly' | undefined {
  const cost = HASH.exec(text)?.[2];
  if (cost) return Number(cost) > MAX_BCRYPT_COST ? 'too costly' : 'bcrypt';
  const foreign = readForeignHash(text);
  return foreign && (foreign.isTooCostly ? 'too costly' : 'foreign');
}

// bcrypt stops after 72 bytes, the closing zero included, and cannot tell "a" from "a\0a".
const bcryptReadsAllOf = (password: string): boolean =>
  Buffer.byteLength(password) < 72 && !password.includes('\0');

const digest = (password: string): string =>
  createHmac('sha256', 'galleta password').update(password).digest('base64');

export interface Match {
  /** Set when the stored hash is below the configured cost, or is not bcrypt. */
  renew?: () => Promise<string>;
}

/** Each method takes the address that asks, because the queue is shared fairly between those. */
export class PasswordHasher {
  readonly queue: FairQueue;
  /** Compared when there is no real hash, so that an unknown user takes as long as a known one. */
  private readonly decoy: string;

  private readonly cost: number;
  private readonly isExact: boolean;

  constructor({
    cost,
    queue: maxWaiting,
    isExact,
  }: Pick<PasswordConfig, 'cost' | 'queue' | 'isExact'>) {
    this.cost = cost;
    this.isExact = isExact;
    // More hashes at once than cores or libuv threads would only slow every other request.
    const width = Math.min(availableParallelism(), Number(process.env.UV_THREADPOOL_SIZE) || 4);
    this.queue = new FairQueue(width, maxWaiting, () => new ApiError('OVERLOADED'));
    this.decoy = bcrypt.genSaltSync(cost) + '.'.repeat(31);
  }

  hash(password: string, address: string): Promise<string> {
    // One keyboard sends "ñ" as one character, another as "n" and a tilde.
    const composed = this.isExact ? password : password.normalize('NFC');
    return this.hashAs(composed, !bcryptReadsAllOf(composed), address);
  }

  /** Null unless the password is right. */
  async verify(
    password: string,
    storedHash: string | null,
    address: string,
  ): Promise<Match | null> {
    const usable = storedHash && kindOfHash(storedHash) !== 'too costly' ? storedHash : '';
    const foreign = readForeignHash(usable);
    if (foreign) {
      // A library throws on a hash that it finds malformed, which opens nothing.
      const form = await this.matchingForm(password, address, (text) =>
        foreign.matches(text).catch(() => false),
      );
      return form === undefined ? null : { renew: () => this.hash(password, address) };
    }

    const [, mark, cost = '', rest = ''] = HASH.exec(usable) ?? [];
    // Other programs write $2a$ or $2y$ for the same algorithm.
    const hash = rest ? `$2b$${cost}$${rest}` : this.decoy;
    const isDigested = mark !== undefined;
    const form = await this.matchingForm(password, address, async (text) => {
      const isSame = await bcrypt.compare(isDigested ? digest(text) : text, hash);
      return isSame && (isDigested || !text.includes('\0'));
    });
    if (form === undefined) return null;
    // A renewed hash keeps its form, so the program that wrote the old one can still verify it.
    return Number(cost) < this.cost ? { renew: () => this.hashAs(form, isDigested, address) } : {};
  }

  /** Another program may have hashed the password in a Unicode form other than ours. */
  private matchingForm(
    password: string,
    address: string,
    matches: (form: string) => Promise<boolean>,
  ): Promise<string | undefined> {
    const forms = this.isExact
      ? [password]
      : new Set([password.normalize('NFC'), password, password.normalize('NFD')]);
    return this.queue.run(networkOf(address), async () => {
      for (const form of forms) if (await matches(form)) return form;
      return undefined;
    });
  }

  private hashAs(password: string, isDigested: boolean, address: string): Promise<string> {
    return this.queue.run(networkOf(address), async () =>
      isDigested
        ? DIGESTED + (await bcrypt.hash(digest(password), this.cost))
        : bcrypt.hash(password, this.cost),
    );
  }
}
