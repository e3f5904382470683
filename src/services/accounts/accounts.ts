import type { Config } from '../../config/config';
import type { DeclaredFields } from '../../dto/declared-fields';
import type { NewUser, UserEdit } from '../../dto/input';
import { ApiError, invalidField } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import { without, withoutNull, withoutUndefined } from '../../lib/objects';
import { keyOf, LOGIN_FIELDS, tidy } from '../../lib/text';
import { CHOSEN_SECRETS, SECRET_FIELDS, type Revocation } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import { USER_DEFAULTS, type User } from '../../models/records';
import { takenError, type Repositories, type UserChanges } from '../../repositories/store';
import type { PolicyCache } from '../access/policy-cache';
import { assertDefined } from '../access/role-admin';
import type { Actor, Client } from '../audit/audit-log';
import type { Hooks } from '../hooks';
import type { PasswordHasher } from '../sign-in/password-hasher';
import { assertGoodPassword } from '../sign-in/password-rules';
import type { AccountWriter, ChangeExtension, Decision, DeleteOptions } from './account-writer';
import type { CredentialEdit } from './credentials';
import { sortFields, sortHookFields, type HostFields } from './host-fields';

/** It may also hold the host application's declared fields, still unchecked. */
export type AccountEdit = Omit<UserEdit, 'current_password'>;

export interface CreateOptions {
  credentials?: Credentials;
  /** Called once the input is known to be good, before the work of hashing. */
  whenChecked?: () => Promise<void>;
  /** Mails a link to verify the address, unless it is verified. */
  asksToVerify?: boolean;
  /** The email is verified by a link that may have been forwarded, which claims nothing. */
  isUnclaimed?: boolean;
  alongWith?: ChangeExtension;
}

/** Grants (true), denies (false) or leaves to the role (null) the permissions that it names. */
export type PermissionChanges = Record<string, boolean | null>;

export const withPermissionChanges = (
  permissions: User['permissions'],
  changes: PermissionChanges,
): User['permissions'] => withoutNull({ ...permissions, ...changes }) as User['permissions'];

/** The permissions that are not named stay as they are at the moment of the write. */
export const editing =
  (changes: UserChanges, permissionChanges?: PermissionChanges): Decision =>
  ({ permissions }) =>
    permissionChanges
      ? { ...changes, permissions: withPermissionChanges(permissions, permissionChanges) }
      : changes;

export const changesEmail = (user: Pick<User, 'email'>, { email }: AccountEdit): boolean =>
  email !== undefined && keyOf('email', email) !== keyOf('email', user.email);

interface Dependencies {
  store: Repositories;
  hasher: PasswordHasher;

  policy: PolicyCache;
  writer: AccountWriter;

  declared: DeclaredFields;
  hooks: Hooks;

  logger: Logger;
  clock: Clock;
  config: Config;
}

/** Finds and makes accounts, and checks edits to them. Who may ask is decided elsewhere. */
export class Accounts {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  async find(id: string): Promise<User | undefined> {
    return (await this.deps.store.users.findByIds([id]))[0];
  }

  /** Several only where emails differ in case alone, and this spelling is none of theirs. */
  async withEmail(email: unknown): Promise<User[]> {
    if (typeof email !== 'string') return [];
    const found = await this.deps.store.users.findByLogin('email', [email]);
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
    { whenChecked, asksToVerify, isUnclaimed, alongWith, credentials = {} }: CreateOptions = {},
  ): Promise<User> {
    const { writer, declared, hooks } = this.deps;
    const { client } = actor;
    const blank: User = { ...USER_DEFAULTS, id: this.newId(), email: '', credentials };
    const values = await declared.check(input, 'whole');
    const given = await this.changesFor(blank, input, sortFields(values), actor, whenChecked);

    const shown = withoutUndefined(without({ ...input, ...withoutNull(values) }, SECRET_FIELDS));
    const returned = await hooks.ask('beforeRegister', { input: shown }, client);
    const more = await this.changesFor(
      blank,
      {},
      await sortHookFields(returned, shown, declared),
      actor,
    );
    const user = {
      ...blank,
      ...given,
      ...(isUnclaimed && { emailClaimed: false }),
      ...more,
      extra: withoutNull({ ...given.extra, ...more.extra }),
    };
    const link = { purpose: 'verify', email: user.email };
    const messages = asksToVerify && !user.emailVerified ? [link] : [];
    await writer.insert(user, actor, action, { messages, alongWith });
    await hooks.tell('afterRegister', { user }, client);
    return user;
  }

  async change(
    user: User,
    edit: AccountEdit,
    actor: Actor,
    permissionChanges?: PermissionChanges,
  ): Promise<User> {
    const changes = await this.checked(user, edit, actor);
    if (Object.keys(changes).length === 0 && !permissionChanges) return user;
    return (await this.deps.writer.change(user, actor, editing(changes, permissionChanges))).after;
  }

  /** The edit as it would be stored. Nothing is written. */
  async checked(user: User, edit: AccountEdit, actor: Actor): Promise<UserChanges> {
    const values = await this.deps.declared.check(edit, 'partial');
    return this.changesFor(user, edit, sortFields(values), actor);
  }

  async changeCredentials(
    user: User,
    actor: Actor,
    edit: CredentialEdit,
    revocation?: Revocation,
  ): Promise<User> {
    const decide: Decision = ({ credentials }) => ({
      credentials: withoutUndefined({ ...credentials, ...edit(credentials) }),
    });
    return (await this.deps.writer.change(user, actor, decide, revocation)).after;
  }

  async delete(user: User, actor: Actor, options: DeleteOptions = {}): Promise<void> {
    const { writer, hooks } = this.deps;
    const { client } = actor;
    await hooks.ask('beforeDelete', { user }, client);
    const { deletedOrgs } = await writer.delete(user, actor, options);
    for (const org of deletedOrgs) {
      await hooks.tell('afterOrgDelete', { org: { ...org, memberCount: 1 } }, client);
    }
    await hooks.tell('afterDelete', { user }, client);
  }

  private async changesFor(
    user: User,
    given: AccountEdit,
    { own, extra }: HostFields,
    { client }: Actor,
    whenChecked?: () => Promise<void>,
  ): Promise<UserChanges> {
    const edit: AccountEdit = { ...without(given, this.deps.declared.stored), ...own };
    const fields: Omit<AccountEdit, keyof typeof CHOSEN_SECRETS> = without(edit, SECRET_FIELDS);
    if (edit.password !== undefined) {
      await assertGoodPassword(edit.password, { ...user, ...withoutUndefined(fields) }, this.deps);
    }
    assertDefined(this.deps.policy.current, Object.keys(fields.permissions ?? {}));
    if (
      fields.role &&
      fields.role !== user.role &&
      !this.deps.policy.current.hasRole(fields.role)
    ) {
      throw invalidField('role', 'is not defined');
    }
    await whenChecked?.();
    await this.assertLoginsAreFree(user, edit);
    // Last, so that a guess which is wrong replaces the password, and cannot be repeated.
    await this.assertPasswordDiffers(user, edit, client);

    const changes: UserChanges = withoutUndefined(fields);
    if (Object.keys(extra).length > 0) changes.extra = extra;
    // Left out when equal, so that a form which sends every field claims nobody's unique key.
    if (changes.email === user.email) delete changes.email;
    if (changes.username === user.username) delete changes.username;
    if (changesEmail(user, edit)) changes.emailVerified ??= false;
    // Such a form vouches for nothing by sending back what a bare link has set.
    else if (user.emailVerified && changes.emailVerified) delete changes.emailVerified;
    if (changes.emailVerified !== undefined) changes.emailClaimed = changes.emailVerified;
    for (const field of SECRET_FIELDS) {
      const secret = edit[field];
      if (secret === undefined) continue;
      const hash = secret && (await this.deps.hasher.hash(secret, client.address));
      Object.assign(changes, CHOSEN_SECRETS[field](hash));
    }
    return changes;
  }

  private async assertPasswordDiffers(
    { passwordHash }: User,
    { password }: AccountEdit,
    { address }: Client,
  ): Promise<void> {
    if (!this.deps.config.passwords.mustDiffer || !password || !passwordHash) return;
    if (await this.deps.hasher.verify(password, passwordHash, address)) {
      throw new ApiError('PASSWORD_UNCHANGED', { field: 'password' });
    }
  }

  /** The unique indexes settle races, but only this sees the users another application wrote. */
  async assertLoginsAreFree(user: User, edit: AccountEdit): Promise<void> {
    for (const field of LOGIN_FIELDS) {
      const login = edit[field];
      if (!login || login === user[field]) continue;
      const holders = await this.deps.store.users.findByLogin(field, [login]);
      if (holders.some(({ id }) => id !== user.id)) throw takenError(field);
    }
  }
}
