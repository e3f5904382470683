// Every kind of credential, and when it goes. Nothing else keeps a list of them.
import { withoutUndefined } from '../lib/objects';
import type { User } from './records';

/** The changes that end an account's sessions, but for the owner's own that made the change. */
export type Occasion =
  /** The owner has a new password or factor. */
  | 'renewal'
  /** Someone else has set the password, or disabled the account. */
  | 'lockout'
  | 'reset'
  /** The mailbox's owner comes into an account that someone else may have registered. */
  | 'first-entry'
  /** The owner puts an intruder out. */
  | 'secure'
  /** An administrator does. */
  | 'rescue'
  | 'lost-factors';

/** The settings that decide what a credential is good for. */
export interface CredentialRules {
  /** Whose users must have a second factor. `*` is every role. */
  factorRoles: string[];
  /** The providers that are set up. */
  providerNames?: string[];
  /** Whether a verified mailbox is a way in by itself. */
  mailboxOpens?: boolean;
}

/** One credential, as far as it may be shown. */
export interface Held {
  id: string;
  name: string;
  isDoubted?: boolean;
}

export interface CredentialKind {
  name: 'password' | 'pin' | 'totp' | 'passkey' | 'provider' | 'key';
  /** Oldest first. */
  heldBy: (user: User) => Held[];
  /** The user with none of this kind but these. */
  keeping: (user: User, kept: Held[]) => User;
  goesAt: Occasion[];
  /** Whether it is enough for a full sign-in. */
  opens?: (held: Held, rules: CredentialRules) => boolean;
  /** When a sign-in must show it as the second factor. */
  isFactor?: 'always' | 'if the role needs one';
  /** As a factor it gives a code, which can come along with any request. */
  givesCodes?: true;
}

type Storage = Pick<CredentialKind, 'heldBy' | 'keeping'>;

const single = (
  id: string,
  isSet: (user: User) => unknown,
  without: (user: User) => User,
): Storage => ({
  heldBy: (user) => (isSet(user) ? [{ id, name: '' }] : []),
  keeping: (user, kept) => (kept.length > 0 ? user : without(user)),
});

const withCredentials = (user: User, changes: object): User => ({
  ...user,
  credentials: withoutUndefined({ ...user.credentials, ...changes }),
});

const listed = (field: 'passkeys' | 'identities' | 'keys'): Storage => ({
  heldBy: (user) => user.credentials[field] ?? [],
  keeping: (user, kept) => withCredentials(user, { [field]: kept.length > 0 ? kept : undefined }),
});

const CLEAN_SWEEPS: Occasion[] = ['first-entry', 'secure', 'rescue'];

/** What acts for the account with no session. Only its owner's own renewal leaves it. */
const ALL_BUT_RENEWAL: Occasion[] = [...CLEAN_SWEEPS, 'reset', 'lockout', 'lost-factors'];

/** Of two factors, the earlier is the one that the account needs. */
export const CREDENTIAL_KINDS: CredentialKind[] = [
  {
    name: 'password',
    ...single(
      'password',
      (user) => user.passwordHash,
      (user) => ({ ...user, passwordHash: null }),
    ),
    goesAt: ['first-entry', 'rescue'],
    opens: () => true,
  },
  {
    name: 'pin',
    ...single(
      'pin',
      (user) => user.pinHash,
      (user) => ({ ...user, pinHash: null, pinFailures: 0 }),
    ),
    // Whoever knew the old password could have set it.
    goesAt: [...CLEAN_SWEEPS, 'reset'],
  },
  {
    name: 'totp',
    ...single(
      'totp',
      (user) => user.credentials.totp,
      (user) => withCredentials(user, { totp: undefined, recoveryCodes: undefined }),
    ),
    goesAt: ['lost-factors'],
    isFactor: 'always',
    givesCodes: true,
  },
  {
    name: 'passkey',
    ...listed('passkeys'),
    goesAt: [...CLEAN_SWEEPS, 'lost-factors'],
    opens: ({ isDoubted }) => !isDoubted,
    isFactor: 'if the role needs one',
  },
  {
    name: 'provider',
    ...listed('identities'),
    goesAt: CLEAN_SWEEPS,
    opens: ({ name }, { providerNames = [] }) => providerNames.includes(name),
  },
  {
    name: 'key',
    ...listed('keys'),
    goesAt: ALL_BUT_RENEWAL,
  },
];

/**
 * The one kind that is not stored with its user: an invitation that they have sent. It also goes
 * with the key that sent it.
 */
export const INVITATION: Pick<CredentialKind, 'goesAt'> = { goesAt: ALL_BUT_RENEWAL };

/** The fields of a user that hold them. */
export const CREDENTIAL_FIELDS = ['passwordHash', 'pinHash', 'pinFailures', 'credentials'] as const;

/** The secrets that people choose: the field of a request, and how its hash is stored. */
export const CHOSEN_SECRETS = {
  password: (passwordHash: string | null): Partial<User> => ({ passwordHash }),
  pin: (pinHash: string | null): Partial<User> => ({ pinHash, pinFailures: 0 }),
};

export const SECRET_FIELDS = Object.keys(CHOSEN_SECRETS) as (keyof typeof CHOSEN_SECRETS)[];

/** A set-up that is under way belongs to a session, and goes with those. */
export const withNothingPending = (user: User): User =>
  withCredentials(user, { pendingTotp: undefined });

export interface Holding extends Held {
  kind: CredentialKind;
}

export const holdingsOf = (user: User): Holding[] =>
  CREDENTIAL_KINDS.flatMap((kind) =>
    kind.heldBy(user).map(({ id, name, isDoubted }) => ({ kind, id, name, isDoubted })),
  );

/** What `user` has, and `other` has not. */
export function onlyIn(user: User, other: User): Holding[] {
  const others = holdingsOf(other);
  return holdingsOf(user).filter(
    ({ kind, id }) => !others.some((each) => each.kind === kind && each.id === id),
  );
}

export const roleNeedsFactor = (
  { role }: User,
  { factorRoles }: Pick<CredentialRules, 'factorRoles'>,
): boolean => factorRoles.includes(role) || factorRoles.includes('*');

/** The kind that keeps one factor from being enough, if there is one. */
export const neededFactor = (
  user: User,
  rules: Pick<CredentialRules, 'factorRoles'>,
): CredentialKind | undefined =>
  CREDENTIAL_KINDS.find(
    ({ isFactor, heldBy }) =>
      isFactor &&
      heldBy(user).length > 0 &&
      (isFactor === 'always' || roleNeedsFactor(user, rules)),
  );

export const doubted = (user: User, id: string | null): Holding | undefined =>
  id === null ? undefined : holdingsOf(user).find((held) => held.id === id && held.isDoubted);

/** A credential that was spared as a needed factor opens nothing once it is not needed. */
export function hasLapsed(
  user: User,
  id: string | null,
  rules: Pick<CredentialRules, 'factorRoles'>,
): boolean {
  const held = doubted(user, id);
  return held !== undefined && held.kind !== neededFactor(user, rules);
}
