import { z } from 'zod';
import * as field from '../../dto/fields';
import { importedUser } from '../../dto/imported-user';
import { parseInput } from '../../dto/parse';
import { ApiError, invalidField } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { keyOf, type LoginField } from '../../lib/text';
import { WorkQueue } from '../../lib/work-queue';
import { USER_DEFAULTS, type User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import { isPasswordHash, type PasswordHasher } from '../sign-in/password-hasher';
import type { PasswordRules } from '../sign-in/password-rules';

type Fields = Record<string, unknown>;

/** One record of an import file, or why it could not be read. `line` is where it starts. */
export type Row = { line: number } & ({ fields: Fields; extra: Fields } | { problem: string });

export type Outcome = { line: number } & (
  { result: 'imported'; role: string } | { result: 'existing' } | { result: 'bad'; problem: string }
);

/** Its `passwordHash` and `pinHash` are as the file gave them, and so may still be plain. */
interface Candidate {
  line: number;
  user: User;
  hasOwnId: boolean;
}

const OTHER_HASH = /^\$(2[a-z]?|argon2\w*|scrypt|pbkdf2[\w-]*|[156y]|galleta-\w+)\$|^pbkdf2_\w+\$/;
const plainPin = z.object({ pin: field.pin });
const bad = (line: number, problem: string): Outcome => ({ line, result: 'bad', problem });

interface Uses {
  users: UserRepository;
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  clock: Clock;
  isDryRun: boolean;
}

/** Adds accounts from a file. It never changes one that exists, so a second run is harmless. */
export class UserImporter {
  private readonly newId: () => string;
  /** The line that first used each email, username and id. */
  private readonly seen = new Map<string, number>();
  private readonly hashing = new WorkQueue(4);

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async add(rows: Row[]): Promise<Outcome[]> {
    const checked = rows.map((row) => this.check(row));
    const candidates = checked.filter((entry) => 'user' in entry);
    const judged = await this.dropClashes(candidates);
    const stored = await this.store(judged.filter((entry) => 'user' in entry));
    const outcomes = [...checked, ...judged].filter((entry) => 'result' in entry);
    return [...outcomes, ...stored].sort((a, b) => a.line - b.line);
  }

  private check(row: Row): Candidate | Outcome {
    if ('problem' in row) return bad(row.line, row.problem);
    try {
      const given = Object.entries(row.fields).filter(([, value]) => (value ?? '') !== '');
      const { _id, password, pin, ...fields } = parseInput(importedUser, Object.fromEntries(given));
      if (pin && !isPasswordHash(pin)) parseInput(plainPin, { pin });
      const secrets = {
        passwordHash: password ? this.checkPassword(password) : null,
        pinHash: pin ?? null,
      };
      const user = {
        ...USER_DEFAULTS,
        ...fields,
        ...secrets,
        id: _id ?? this.newId(),
        extra: row.extra,
      };
      return { line: row.line, user, hasOwnId: _id !== undefined };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const isMissing = error.code === 'INCOMPLETE_VALUES';
      return bad(
        row.line,
        isMissing ? `${error.details.field ?? 'A field'} is missing` : error.message,
      );
    }
  }

  private checkPassword(password: string): string {
    if (isPasswordHash(password.trim())) return password.trim();
    // Taken as plain text, a hash would become the password.
    if (OTHER_HASH.test(password.trim())) {
      throw invalidField('password', 'looks like a hash, but not a whole bcrypt one');
    }
    this.uses.passwordRules(password);
    return password;
  }

  private async dropClashes(candidates: Candidate[]): Promise<(Candidate | Outcome)[]> {
    const stored = await this.storedKeys(candidates);
    return candidates.map((candidate) => {
      const { line } = candidate;
      const keys = keysOf(candidate.user, candidate.hasOwnId);
      const repeated = keys.find((key) => this.seen.has(key));
      if (repeated) {
        return bad(line, `the same ${nameIn(repeated)} as line ${this.seen.get(repeated) ?? 0}`);
      }
      for (const key of keys) this.seen.set(key, line);
      const taken = keys.find((key) => stored.has(key));
      if (!taken) return candidate;
      return nameIn(taken) === 'email'
        ? { line, result: 'existing' }
        : bad(line, `another account has this ${nameIn(taken)}`);
    });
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
    const stored = this.uses.isDryRun
      ? candidates.map(() => true)
      : await this.uses.users.insertMany(
          await Promise.all(candidates.map(({ user }) => this.hashed(user))),
        );
    return candidates.map(({ line, user }, index) =>
      stored[index]
        ? { line, result: 'imported', role: user.role }
        : bad(line, 'another account has this email, username or id'),
    );
  }

  private async hashed(user: User): Promise<User> {
    const hash = async (secret: string | null): Promise<string | null> =>
      secret === null || isPasswordHash(secret)
        ? secret
        : this.hashing.run(() => this.uses.hasher.hash(secret));
    return {
      ...user,
      passwordHash: await hash(user.passwordHash),
      pinHash: await hash(user.pinHash),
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
