import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { isEmail, keyOf, tidy, type LoginField } from '../../lib/text';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog, Client } from '../audit/audit-log';
import { signInRefusal } from '../sessions/validity';
import type { Throttle } from './throttle';

/** What someone typed to name their account. */
export interface Login {
  field: LoginField;
  value: string;
}

export interface Attempt {
  method: string;
  login: Login;
  client: Client;
  /** The accounts that the login names. */
  users: User[];
  /** Gives every refusal the same reply, whatever `LOGIN_ERRORS` says. */
  isDiscreet?: boolean;
}

/** An unknown login is throttled like a known one, so that a 429 shows nothing. */
const accountOf = ({ users, login: { field, value } }: Attempt): string =>
  users[0]?.id ?? `${field} ${keyOf(field, value)}`;

interface Dependencies {
  throttle: Throttle;
  audit: AuditLog;
  config: Config;
}

/** Throttles guesses at a secret, and records those that fail. */
export class LoginAttempts {
  constructor(private readonly deps: Dependencies) {}

  /** Call it before the secret is checked, so that a blocked guess costs no bcrypt. */
  async assertAllowed(attempt: Attempt): Promise<void> {
    const { throttle } = this.deps;
    const { method, client } = attempt;
    await throttle.withMetrics(method, throttle.assertOpen(accountOf(attempt), client.address));
  }

  /** `matched` is the user whose secret was given, if any. Gives that user back, or throws. */
  async settle(attempt: Attempt, matched: User | undefined): Promise<User> {
    const { throttle, audit, config } = this.deps;
    const { method, login, client, users, isDiscreet } = attempt;
    // A barred account counts as a failure, or the throttle would show that the secret was right.
    const refusal = matched && signInRefusal(matched, config);
    const admitted = refusal ? undefined : matched;
    const counting = throttle.settle(accountOf(attempt), client.address, admitted !== undefined);
    await throttle.withMetrics(method, counting);
    if (admitted) return admitted;

    const reason = refusal ?? (users.length > 0 ? 'INCORRECT_PASSWORD' : 'UNKNOWN_USER');
    // What was typed is kept only if it is an email; anything else may be a misplaced password.
    const typed = isEmail(login.value) ? { id: null, email: login.value } : undefined;
    await audit.recordFailedSignIn(method, reason, client, matched ?? users[0] ?? typed);
    // Someone who gave the right password may always be told to check their mail.
    const mayTell = config.loginErrors === 'detailed' || reason === 'EMAIL_NOT_VERIFIED';
    throw new ApiError(mayTell && !isDiscreet ? reason : 'INVALID_CREDENTIALS');
  }
}

/** An older collection can hold Ana@ and ana@ as two people. The exact spelling then decides. */
export async function usersNamed(users: UserRepository, { field, value }: Login): Promise<User[]> {
  const found = value ? await users.findByLogin(field, [value]) : [];
  const exact = found.filter((user) => tidy(user[field] ?? '') === value);
  return exact.length > 0 ? exact : found;
}
