import type { DeclaredFields } from '../../dto/declared-fields';
import type { NewUser, UserEdit } from '../../dto/input';
import { ApiError, invalidField } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { without, withoutNull, withoutUndefined } from '../../lib/objects';
import { randomSecret } from '../../lib/secrets';
import { keyOf, LOGIN_FIELDS, tidy } from '../../lib/text';
import type { Credentials } from '../../models/credentials';
import { USER_DEFAULTS, type User } from '../../models/records';
import {
  takenError,
  type Repositories,
  type UserChanges,
  type UserCondition,
} from '../../repositories/store';
import type { PolicyKeeper } from '../access/policy-keeper';
import { assertDefined } from '../access/role-admin';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { Hooks } from '../hooks';
import type { PasswordHasher } from '../sign-in/password-hasher';
import type { PasswordRules } from '../sign-in/password-rules';
import { auditEdit } from './account-events';
import { writeCredentials, type CredentialEdit } from './credentials';
import { sortFields, sortHookFields, type HostFields } from './host-fields';
import { isActiveAdmin, LastAdminGuard } from './last-admin';
import type { Notices } from './notices';

/** It may also hold the host application's declared fields, still unchecked. */
export type AccountEdit = Omit<UserEdit, 'current_password'>;

export interface CreateOptions {
  credentials?: Credentials;
  /** Called once the input is known to be good, before the work of hashing. */
  whenChecked?: () => Promise<void>;
}

export interface ChangeOptions {
  credentials?: CredentialEdit;
  /** A new password, or disabling the account, does so anyway. */
  endsSessions?: boolean;
  /** The session that asked for the change, and so outlives it. */
  keepSessionId?: string;
  isReset?: boolean;
  /** Written as they are, in the same write. */
  stores?: UserChanges;
}

export const changesEmail = (user: User, { email }: AccountEdit): boolean =>
  email !== undefined && keyOf('email', email) !== keyOf('email', user.email);

interface Uses {
  store: Repositories;
  hasher: PasswordHasher;
  passwordRules: PasswordRules;
  policy: PolicyKeeper;
  feed: ChangeFeed;
  audit: AuditLog;
  declared: DeclaredFields;
  hooks: Hooks;
  notices: Notices;
  clock: Clock;
}

/** Writes accounts, under the rules that hold whoever asks. Who may ask is decided elsewhere. */
export class Accounts {
  private readonly newId: () => string;
  private readonly lastAdmin: LastAdminGuard;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
    this.lastAdmin = new LastAdminGuard(uses.store, uses.clock);
  }

  async find(id: string): Promise<User | undefined> {
    return (await this.uses.store.users.findByIds([id]))[0];
  }

  /** Several only where emails differ in case alone, and this spelling is none of theirs. */
  async withEmail(email: unknown): Promise<User[]> {
    if (typeof email !== 'string') return [];
    const found = await this.uses.store.users.findByLogin('email', [email]);
    const exact = found.find((twin) => twin.email === tidy(email));
    return exact ? [exact] : found;
  }

  async get(id: string): Promise<User> {
    const user = await this.find(id);
    if (!user) throw new ApiError('USER_NOT_FOUND');
    return user;
  }

  async create(
    input: NewUser,
    actor: Actor,
    action: 'user.registered' | 'user.created',
    { whenChecked, credentials = {} }: CreateOptions = {},
  ): Promise<User> {
    const { store, declared, hooks, audit } = this.uses;
    const blank: User = { ...USER_DEFAULTS, id: this.newId(), email: '', credentials };
    const values = await declared.check(input, 'whole');
    const given = await this.changesFor(blank, input, sortFields(values), actor, whenChecked);

    const shown = withoutUndefined({
      ...input,
      ...withoutNull(values),
      password: undefined,
      pin: undefined,
    });
    const more = await this.changesFor(
      blank,
      {},
      sortHookFields(await hooks.beforeRegister(shown), shown),
      actor,
    );
    const user = {
      ...blank,
      ...given,
      ...more,
      extra: withoutNull({ ...given.extra, ...more.extra }),
    };
    await store.users.insert(user);

    const by = action === 'user.registered' ? { ...actor, user } : actor;
    await audit.record(action, by, user, { role: user.role, permissions: user.permissions });
    await hooks.after('afterRegister', user);
    return user;
  }

  async change(
    user: User,
    edit: AccountEdit,
    actor: Actor,
    options: ChangeOptions = {},
  ): Promise<User> {
    const values = await this.uses.declared.check(edit, 'partial');
    const changes = {
      ...(await this.changesFor(user, edit, sortFields(values), actor)),
      ...options.stores,
    };
    if (Object.keys(changes).length === 0 && !options.credentials) return user;
    const endsSessions =
      options.endsSessions === true ||
      changes.passwordHash !== undefined ||
      edit.isActive === false;
    // API keys go with the sessions, unless the owner made the change from one of those.
    const endsKeys = endsSessions && !options.keepSessionId;
    const credentials = endsKeys
      ? (current: Credentials) => ({ ...options.credentials?.(current), keys: undefined })
      : options.credentials;
    if (endsSessions) {
      changes.securityStamp = randomSecret(12);
      changes.keptSessionId = options.keepSessionId ?? null;
    }
    const changed = await this.write(user, isActiveAdmin({ ...user, ...changes }), (condition) =>
      credentials
        ? writeCredentials(this.uses.store.users, user, credentials, { changes, condition })
        : this.uses.store.users.update(user.id, changes, condition),
    );
    // The new stamp has already ended them; this only clears the rows away.
    if (endsSessions) await this.uses.store.sessions.deleteByUser(user.id, changed.keptSessionId);
    await auditEdit(this.uses.audit, actor, user, changed, options.isReset);
    await this.uses.notices.tellOfChange(user, changed, actor);
    return changed;
  }

  /** The sessions go too: the device that was lost may hold one. */
  async clearFactors(user: User, actor: Actor): Promise<void> {
    const none = {
      totp: undefined,
      pendingTotp: undefined,
      recoveryCodes: undefined,
      passkeys: undefined,
    };
    await this.change(user, {}, actor, { credentials: () => none, endsSessions: true });
  }

  async delete(user: User, actor: Actor): Promise<void> {
    await this.write(user, false, (condition) => this.uses.store.users.delete(user.id, condition));
    await this.uses.store.sessions.deleteByUser(user.id);
    await this.uses.audit.record('user.deleted', actor, user);
    await this.uses.hooks.after('afterDelete', user);
  }

  /** Writes only if the account is still the one that the caller's checks looked at. */
  private async write<Result>(
    user: User,
    staysAdmin: boolean,
    operation: (condition: UserCondition) => Promise<Result | false | null>,
  ): Promise<Result> {
    const run = (): Promise<Result | false | null> =>
      operation({ role: user.role, email: user.email, securityStamp: user.securityStamp });
    const result = await this.uses.feed.announcing(`user:${user.id}`, () =>
      isActiveAdmin(user) && !staysAdmin ? this.lastAdmin.removing(user, run) : run(),
    );
    if (!result) throw new ApiError('CONFLICT');
    return result;
  }

  private async changesFor(
    user: User,
    given: AccountEdit,
    { own, extra }: HostFields,
    { client }: Actor,
    whenChecked?: () => Promise<void>,
  ): Promise<UserChanges> {
    const edit: AccountEdit = { ...without(given, this.uses.declared.stored), ...own };
    const { password, pin, ...fields } = edit;
    if (password !== undefined) {
      await this.uses.passwordRules(password, { ...user, ...withoutUndefined(fields) });
    }
    assertDefined(this.uses.policy.current, Object.keys(fields.permissions ?? {}));
    if (
      fields.role &&
      fields.role !== user.role &&
      !this.uses.policy.current.hasRole(fields.role)
    ) {
      throw invalidField('role', 'is not defined');
    }
    await whenChecked?.();
    await this.assertLoginsAreFree(user, edit);

    const changes: UserChanges = withoutUndefined(fields);
    if (Object.keys(extra).length > 0) changes.extra = extra;
    // Left out when equal, so that a form which sends every field claims nobody's unique key.
    if (changes.email === user.email) delete changes.email;
    if (changes.username === user.username) delete changes.username;
    if (changesEmail(user, edit)) changes.emailVerified ??= false;
    if (password !== undefined) {
      changes.passwordHash = await this.uses.hasher.hash(password, client.address);
    }
    if (pin !== undefined) {
      changes.pinHash = pin && (await this.uses.hasher.hash(pin, client.address));
      changes.pinFailures = 0;
    }
    return changes;
  }

  /** The unique indexes settle races, but only this sees the users another application wrote. */
  private async assertLoginsAreFree(user: User, edit: AccountEdit): Promise<void> {
    for (const field of LOGIN_FIELDS) {
      const login = edit[field];
      if (!login || login === user[field]) continue;
      const holders = await this.uses.store.users.findByLogin(field, [login]);
      if (holders.some(({ id }) => id !== user.id)) throw takenError(field);
    }
  }
}
