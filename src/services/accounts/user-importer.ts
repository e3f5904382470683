import { z } from 'zod';
import * as field from '../../dto/fields';
import { importedUser } from '../../dto/imported-user';
import { pin as pinDigits } from '../../dto/input';
import { parseInput } from '../../dto/parse';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { digestOf } from '../../lib/secrets';
import { keyOf, type LoginField } from '../../lib/text';
import { WorkQueue } from '../../lib/work-queue';
import type { Credentials } from '../../models/credentials';
import { USER_DEFAULTS, type User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { Actor } from '../audit/audit-log';
import { isBcryptHash, type PasswordHasher } from '../sign-in/password-hasher';
import type { PasswordRules } from '../sign-in/password-rules';
import type { AccountWriter } from './account-writer';

type Fields = Record<string, unknown>;

/** At most one of `plain` and `hash`. */
export interface GivenPassword {
  plain?: string;
  hash?: string;
  /** A hash other than bcrypt, usable or not, which an earlier import may have taken for text. */
  hashAsWritten?: string;
}

/** One account of an import file, or why it could not be read. `line` is where it starts. */
export type Row = { line: number } & (
  | {
      fields: Fields;
      extra: Fields;
      password: GivenPassword;
      credentials: Credentials;
      notes: string[];
    }
  | { problem: string }
);

export type Outcome = { line: number } & (
  | { result: 'imported'; role: string; notes: string[] }
  | { result: 'existing'; wasRepaired: boolean }
  | { result: 'bad'; problem: string }
);

/** Its `pinHash` is as the file gave it, and so may still be plain. */
interface Candidate {
  line: number;
  user: User;
  password: GivenPassword;
  notes: string[];
  hasOwnId: boolean;
}

const plainPassword = z.object({ password: field.password });
const plainPin = z.object({ pin: pinDigits });
const bad = (line: number, problem: string): Outcome => ({ line, result: 'bad', problem });

interface Uses {
  users: UserRepository;
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  clock: Clock;
  writer: AccountWriter;
}

interface Mode {
  isDryRun: boolean;
  /** Also mends the accounts that an earlier import of this file got wrong. */
  repairs: boolean;
  actor: Actor;
}

/** Adds accounts from a file. Unless it repairs, it leaves alone those that exist. */
export class UserImporter {
  private readonly newId: () => string;
  /** The line that first used each email, username and id. */
  private readonly seen = new Map<string, number>();
  private readonly hashing = new WorkQueue(4);

  constructor(
    private readonly uses: Uses,
    private readonly mode: Mode,
  ) {
    this.newId = createIdMaker(uses.clock);
  }

  async add(rows: Row[]): Promise<Outcome[]> {
    const checked = await Promise.all(rows.map((row) => this.check(row)));
    const candidates = checked.filter((entry) => 'user' in entry);
    const judged = await this.dropClashes(candidates);
    const stored = await this.store(judged.filter((entry) => 'user' in entry));
    const outcomes = [...checked, ...judged].filter((entry) => 'result' in entry);
    return [...outcomes, ...stored].sort((a, b) => a.line - b.line);
  }

  private async check(row: Row): Promise<Candidate | Outcome> {
    if ('problem' in row) return bad(row.line, row.problem);
    try {
      const given = Object.entries(row.fields).filter(([, value]) => (value ?? '') !== '');
      const { _id, pin, ...fields } = parseInput(importedUser, Object.fromEntries(given));
      const { line, extra, password, credentials, notes } = row;
      if (pin && !isBcryptHash(pin)) parseInput(plainPin, { pin });
      const { hash = null } = password;
      const user = {
        ...USER_DEFAULTS,
        ...fields,
        emailClaimed: fields.emailVerified === true && fields.emailClaimed,
        id: _id ?? this.newId(),
        passwordHash: hash,
        importedHash: hash && !isBcryptHash(hash) ? digestOf(hash) : null,
        pinHash: pin ?? null,
        credentials,
        extra,
      };
      if (password.plain !== undefined) {
        const plain = parseInput(plainPassword, { password: password.plain }).password;
        await this.hashing.run(() => this.uses.passwordRules(plain, user));
      }
      return { line, user, password, notes, hasOwnId: _id !== undefined };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const isMissing = error.code === 'INCOMPLETE_VALUES';
      return bad(
        row.line,
        isMissing ? `${error.details.field ?? 'A field'} is missing` : error.message,
      );
    }
  }

  private async dropClashes(candidates: Candidate[]): Promise<(Candidate | Outcome)[]> {
    const stored = await this.storedKeys(candidates);
    const judged = candidates.map(async (candidate): Promise<Candidate | Outcome> => {
      const { line } = candidate;
      const keys = keysOf(candidate.user, candidate.hasOwnId);
      const repeated = keys.find((key) => this.seen.has(key));
      if (repeated) {
        return bad(line, `the same ${nameIn(repeated)} as line ${this.seen.get(repeated) ?? 0}`);
      }
      for (const key of keys) this.seen.set(key, line);
      const taken = keys.find((key) => stored.has(key));
      if (!taken) return candidate;
      if (nameIn(taken) !== 'email') return bad(line, `another account has this ${nameIn(taken)}`);
      const wasRepaired =
        this.mode.repairs && (await this.hashing.run(() => this.repair(candidate)));
      return { line, result: 'existing', wasRepaired };
    });
    return Promise.all(judged);
  }

  /** Replaces a password that is really the file's hash, and disables whom the file disables. */
  private async repair({ user, password }: Candidate): Promise<boolean> {
    const { users, hasher, writer } = this.uses;
    const [stored, twin] = await users.findByLogin('email', [user.email]);
    if (!stored || twin) return false;
    const { hashAsWritten } = password;
    const hashOpens =
      hashAsWritten && (await hasher.verify(hashAsWritten, stored.passwordHash, ''));
    const mustDisable = stored.isActive && !user.isActive;
    if (!hashOpens && !mustDisable) return false;
    if (this.mode.isDryRun) return true;
    const { passwordHash, importedHash } = user;
    // Whoever signed in with the hash could have set a PIN.
    await writer.change(stored, this.mode.actor, () => ({
      ...(hashOpens && { passwordHash, importedHash, pinHash: null }),
      ...(mustDisable && { isActive: false }),
    }));
    return true;
  }

  private async storedKeys(candidates: Candidate[]): Promise<Set<string>> {
    const withLogins = (name: LoginField): Promise<User[]> =>
      this.uses.users.findByLogin(
        name,
        candidates.flatMap(({ user }) => user[name] ?? []),
      );
    const ids = candidates.filter(({ hasOwnId }) => hasOwnId).map(({ user }) => user.id);
    const found = await Promise.all([
      withLogins('email'),
      withLogins('username'),
      this.uses.users.findByIds(ids),
    ]);
    return new Set(found.flat().flatMap((user) => keysOf(user, true)));
  }

  private async store(candidates: Candidate[]): Promise<Outcome[]> {
    const stored = this.mode.isDryRun
      ? candidates.map(() => true)
      : await this.uses.users.insertMany(
          await Promise.all(candidates.map((candidate) => this.hashed(candidate))),
        );
    return candidates.map(({ line, user, notes }, index) => {
      const result = stored[index];
      if (result === true) return { line, result: 'imported', role: user.role, notes };
      return bad(
        line,
        result ? `refused by ${result}` : 'another account has this email, username or id',
      );
    });
  }

  private async hashed({ user, password }: Candidate): Promise<User> {
    const hash = (secret: string): Promise<string> =>
      this.hashing.run(() => this.uses.hasher.hash(secret, ''));
    const { pinHash } = user;
    return {
      ...user,
      passwordHash: password.plain === undefined ? user.passwordHash : await hash(password.plain),
      pinHash: pinHash && !isBcryptHash(pinHash) ? await hash(pinHash) : pinHash,
    };
  }
}

/** The email comes first, because it decides whether an account is "already there". */
function keysOf({ id, email, username }: User, withId: boolean): string[] {
  const keys = [`email ${keyOf('email', email)}`];
  if (username) keys.push(`username ${keyOf('username', username)}`);
  if (withId) keys.push(`id ${id}`);
  return keys;
}

const nameIn = (key: string): string => key.slice(0, key.indexOf(' '));
