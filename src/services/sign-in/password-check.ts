import type { Config } from '../../config/config';
import type { EmailLogin, WebLogin } from '../../dto/input';
import { ApiError, causeOf, type ErrorCode } from '../../errors';
import type { Logger } from '../../lib/logger';
import { digestOf } from '../../lib/secrets';
import { isEmail, keyOf, tidy, type LoginField } from '../../lib/text';
import { MAX_PIN_FAILURES, type User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog, Client } from '../audit/audit-log';
import { whyBarred } from '../sessions/standing';
import { isBcryptHash, kindOfHash, type Match, type PasswordHasher } from './password-hasher';
import type { Proof, Way } from './proof';
import type { Throttle } from './throttle';

const NOBODY = '0'.repeat(24);

export interface Attempt {
  field: LoginField;
  login: string;
  secret: string;
  /** Which of the user's hashes the secret is checked against. */
  against: 'passwordHash' | 'pinHash';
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
  against: 'passwordHash',
});

const wayOf = ({ against }: Attempt): Way => (against === 'pinHash' ? 'pin' : 'password');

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

/** Checks a password or a PIN. It tells who someone is, and lets nobody in: `SignIn` does that. */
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
    await this.uses.throttle.assertOpen(account, client.address);

    let matched = await this.prove(attempt, candidates, client);
    const user = matched?.user ?? candidates[0];
    if (attempt.against === 'pinHash') matched = await this.countPin(user, matched, client);
    const refusal = this.refusalOf(user, matched);
    await this.uses.throttle.settle(account, client.address, !refusal);

    if (matched && !refusal) {
      if (attempt.against === 'passwordHash') await this.renewHash(matched);
      return { user: matched.user, way: wayOf(attempt), code: attempt.code };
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
    { secret, against }: Attempt,
    candidates: User[],
    { address }: Client,
  ): Promise<Matched | null> {
    if (candidates.length === 0) await this.uses.hasher.verify(secret, null, address);
    for (const user of candidates) {
      // An empty secret opens nothing, even where another program once hashed one.
      const match = await this.uses.hasher.verify(secret, secret ? user[against] : null, address);
      if (match) return { user, ...match };
      if (kindOfHash(user[against] ?? '') === 'too costly') {
        this.uses.logger.warn(
          `The hash of user ${user.id} is too costly to check; reset its password`,
        );
      }
    }
    return null;
  }

  /** Even the right PIN proves nothing after too many wrong ones in a row. */
  private async countPin(
    user: User | undefined,
    matched: Matched | null,
    client: Client,
  ): Promise<Matched | null> {
    const id = user?.pinHash ? user.id : NOBODY;
    const failures = await this.uses.users.countPinAttempt(id, matched !== null, MAX_PIN_FAILURES);
    if (failures === MAX_PIN_FAILURES) await this.uses.audit.record('pin.locked', { client }, user);
    return failures === null ? null : matched;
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

    await this.uses.audit.recordFailedSignIn(wayOf(attempt), reason, client, user ?? stranger);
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
