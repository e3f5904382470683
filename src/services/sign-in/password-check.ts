import type { Config } from '../../config/config';
import type { EmailLogin, WebLogin } from '../../dto/input';
import { ApiError, causeOf, type ErrorCode } from '../../errors';
import type { Logger } from '../../lib/logger';
import { digestOf } from '../../lib/secrets';
import { isEmail, keyOf, tidy, type LoginField } from '../../lib/text';
import { type User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog, Client } from '../audit/audit-log';
import { whyBarred } from '../sessions/standing';
import { isBcryptHash, kindOfHash, type Match, type PasswordHasher } from './password-hasher';
import type { Proof } from './proof';
import type { Throttle } from './throttle';

/** A secret other than the password that is checked, throttled and refused like one. */
export interface OtherSecret {
  way: string;
  hashOf: (user: User) => string | null;
  /** Hears of every try, and has the last word on it. */
  accepts: (user: User | undefined, isRight: boolean, client: Client) => Promise<boolean>;
}

export interface Attempt {
  field: LoginField;
  login: string;
  secret: string;
  other?: OtherSecret;
  /** Gives every refusal the same reply, whatever `LOGIN_ERRORS` says. */
  isDiscreet?: boolean;
  /** Passed on in the proof. */
  code?: string;
}

export const byEmail = ({ email, password, code }: EmailLogin): Attempt => ({
  code,
  field: 'email',
  login: email,
  secret: password,
});

interface Matched extends Match {
  user: User;
}

interface Uses {
  users: UserRepository;
  hasher: PasswordHasher;
  throttle: Throttle;
  audit: AuditLog;
  config: Config;
  logger: Logger;
}

/** Checks a password. It tells who someone is, and lets nobody in: `SignIn` does that. */
export class PasswordCheck {
  constructor(private readonly uses: Uses) {}

  async checkWebLogin({ email, username = '', ...rest }: WebLogin, client: Client): Promise<Proof> {
    const attempt = byEmail({ ...rest, email: email ?? username });
    // Another application may have stored a plain name as someone's email.
    const isByEmail =
      email !== undefined ||
      (!username.includes('@') && (await this.accountsNamed(attempt)).length > 0);
    return this.check(isByEmail ? attempt : { ...attempt, field: 'username' }, client);
  }

  async check(attempt: Attempt, client: Client): Promise<Proof> {
    const candidates = await this.accountsNamed(attempt);
    const account = candidates[0]?.id ?? `${attempt.field} ${keyOf(attempt.field, attempt.login)}`;
    const { throttle } = this.uses;
    const way = attempt.other?.way ?? 'password';
    await throttle.watch(way, throttle.assertOpen(account, client.address));

    let matched = await this.prove(attempt, candidates, client);
    const user = matched?.user ?? candidates[0];
    const { other, code } = attempt;
    if (other && !(await other.accepts(user, matched !== null, client))) matched = null;
    const refusal = this.refusalOf(user, matched);
    await throttle.watch(way, throttle.settle(account, client.address, !refusal));

    if (matched && !refusal) {
      if (!other) await this.renewHash(matched);
      return { user: matched.user, way, code };
    }
    throw await this.refuse(attempt, refusal ?? 'INVALID_CREDENTIALS', user, client);
  }

  /** Asks a signed-in user for the password again. A stolen session gets no extra guesses. */
  async confirm(
    user: User,
    password: string | undefined,
    client: Client,
    field = 'current_password',
  ): Promise<void> {
    if (!password) throw new ApiError('INCOMPLETE_VALUES', { field });
    await this.uses.throttle.assertOpen(user.id, client.address);
    const match = await this.uses.hasher.verify(password, user.passwordHash, client.address);
    await this.uses.throttle.settle(user.id, client.address, match !== null);
    if (match) return;
    await this.uses.audit.record('login.failed', { user, client }, user, {
      reason: 'INCORRECT_PASSWORD',
      field,
    });
    throw new ApiError('INCORRECT_PASSWORD', { field });
  }

  /** An older collection can hold Ana@ and ana@ as two people. The exact spelling then decides. */
  private async accountsNamed({ field, login }: Attempt): Promise<User[]> {
    const found = login ? await this.uses.users.findByLogin(field, [login]) : [];
    const exact = found.filter((user) => tidy(user[field] ?? '') === login);
    return exact.length > 0 ? exact : found;
  }

  private async prove(
    { secret, other }: Attempt,
    candidates: User[],
    { address }: Client,
  ): Promise<Matched | null> {
    if (candidates.length === 0) await this.uses.hasher.verify(secret, null, address);
    for (const user of candidates) {
      const hash = other ? other.hashOf(user) : user.passwordHash;
      // An empty secret opens nothing, even where another program once hashed one.
      const match = await this.uses.hasher.verify(secret, secret ? hash : null, address);
      if (match) return { user, ...match };
      if (kindOfHash(hash ?? '') === 'too costly') {
        this.uses.logger.warn(
          `The hash of user ${user.id} is too costly to check; reset its password`,
        );
      }
    }
    return null;
  }

  private refusalOf(user: User | undefined, matched: Matched | null): ErrorCode | undefined {
    if (!user) return 'UNKNOWN_USER';
    if (!matched) return 'INCORRECT_PASSWORD';
    // A barred account counts as a failure, or the throttle would show that the secret was right.
    return whyBarred(user, this.uses.config);
  }

  private async refuse(
    attempt: Attempt,
    reason: ErrorCode,
    user: User | undefined,
    client: Client,
  ): Promise<ApiError> {
    // What was typed is kept only if it is an email; anything else may be a misplaced password.
    const stranger = isEmail(attempt.login) ? { id: null, email: attempt.login } : undefined;

    await this.uses.audit.recordFailedSignIn(
      attempt.other?.way ?? 'password',
      reason,
      client,
      user ?? stranger,
    );
    // Someone who gave the right password may always be told to check their mail.
    const mayTell = this.uses.config.loginErrors === 'detailed' || reason === 'EMAIL_NOT_VERIFIED';
    return new ApiError(mayTell && !attempt.isDiscreet ? reason : 'INVALID_CREDENTIALS');
  }

  private async renewHash({ user, renew }: Matched): Promise<void> {
    const stored = user.passwordHash ?? '';
    // Another running application may have written a foreign hash, and must go on reading it.
    if (!renew || !(isBcryptHash(stored) || user.importedHash === digestOf(stored))) return;
    try {
      const passwordHash = await renew();
      // The condition keeps this from undoing a password change made in the meantime.
      const condition = { passwordHash: user.passwordHash };
      if (await this.uses.users.update(user.id, { passwordHash, importedHash: null }, condition)) {
        user.passwordHash = passwordHash;
      }
    } catch (error) {
      this.uses.logger.warn(`A password hash was not renewed: ${causeOf(error)}`);
    }
  }
}
