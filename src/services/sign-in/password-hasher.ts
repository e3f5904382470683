import { createHmac } from 'node:crypto';
import { availableParallelism } from 'node:os';
import bcrypt from 'bcrypt';
import { ApiError } from '../../errors';
import { WorkQueue } from '../../lib/work-queue';

/** Marks a hash whose password was digested first, because bcrypt could not read all of it. */
const DIGESTED = '$galleta-sha256';
const HASH = /^(\$galleta-sha256)?\$2[abxy]\$(0[4-9]|[12]\d|3[01])\$([./A-Za-z0-9]{53})$/;

export const isPasswordHash = (text: string): boolean => HASH.test(text);

// bcrypt stops after 72 bytes, the closing zero included, and cannot tell "a" from "a\0a".
const bcryptReadsAllOf = (password: string): boolean =>
  Buffer.byteLength(password) < 72 && !password.includes('\0');

const digest = (password: string): string =>
  createHmac('sha256', 'galleta password').update(password).digest('base64');

export interface Match {
  /** Set when the stored hash is below the configured cost. */
  renew?: () => Promise<string>;
}

export class PasswordHasher {
  // More hashes at once than cores or libuv threads would only slow every other request.
  private readonly queue = new WorkQueue(
    Math.min(availableParallelism(), Number(process.env.UV_THREADPOOL_SIZE) || 4),
  );
  /** Compared when there is no real hash, so that an unknown user takes as long as a known one. */
  private readonly decoy: string;

  constructor(
    private readonly cost: number,
    private readonly maxWaiting: number,
  ) {
    this.decoy = bcrypt.genSaltSync(cost) + '.'.repeat(31);
  }

  hash(password: string): Promise<string> {
    // One keyboard sends "ñ" as one character, another as "n" and a tilde.
    const composed = password.normalize('NFC');
    return this.hashAs(composed, !bcryptReadsAllOf(composed));
  }

  /** Null unless the password is right. */
  async verify(password: string, storedHash: string | null): Promise<Match | null> {
    const [, mark, cost = '', rest = ''] = HASH.exec(storedHash ?? '') ?? [];
    // Other programs write $2a$ or $2y$ for the same algorithm.
    const hash = rest ? `$2b$${cost}$${rest}` : this.decoy;
    const isDigested = mark !== undefined;
    // Another program may have hashed the password in a form other than ours.
    const forms = new Set([password.normalize('NFC'), password, password.normalize('NFD')]);

    const form = await this.inTurn(async () => {
      for (const candidate of forms) {
        const isSame = await bcrypt.compare(isDigested ? digest(candidate) : candidate, hash);
        if (isSame && (isDigested || !candidate.includes('\0'))) return candidate;
      }
      return undefined;
    });
    if (form === undefined) return null;
    // A renewed hash keeps its form, so the program that wrote the old one can still verify it.
    return Number(cost) < this.cost ? { renew: () => this.hashAs(form, isDigested) } : {};
  }

  private hashAs(password: string, isDigested: boolean): Promise<string> {
    return this.inTurn(async () =>
      isDigested
        ? DIGESTED + (await bcrypt.hash(digest(password), this.cost))
        : bcrypt.hash(password, this.cost),
    );
  }

  private async inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.queue.waiting >= this.maxWaiting) throw new ApiError('OVERLOADED');
    return this.queue.run(task);
  }
}
