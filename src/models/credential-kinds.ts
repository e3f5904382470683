// Every kind of credential, and when it is revoked. Nothing else keeps a list of them.
import { withoutUndefined } from '../lib/objects';
import type { User } from './records';

/** Why an account's sessions end. The owner keeps the session that made the change. */
export type Revocation =
  /** The owner has a new password or factor. */
  | 'owner-change'
  /** Someone else has set the password, or disabled the account. */
  | 'lockout'
  | 'reset'
  /** The mailbox's owner comes into an account that someone else may have registered. */
  | 'mailbox-claim'
  /** The owner puts an intruder out. */
  | 'owner-secure'
  /** An administrator puts one out. */
  | 'admin-secure'
  | 'lost-factors';

/** The settings that decide what a credential is good for. */
export interface CredentialRules {
  /** Whose users must have a second factor. `*` is every role. */
  factorRoles: string[];
  /** The providers that are set up. */
  providerNames?: string[];
  /** Whether a verified mailbox is enough to sign in. */
  mailboxOpens?: boolean;
}

/** One credential, as far as it may be shown. */
export interface CredentialSummary {
  id: string;
  name: string;
  isDoubted?: boolean;
}

export interface CredentialKind {
  name: 'password' | 'pin' | 'totp' | 'passkey' | 'provider' | 'key';
  /** Oldest first. */
  heldBy: (user: User) => CredentialSummary[];
  /** The user with none of this kind but these. */
  keeping: (user: User, kept: CredentialSummary[]) => User;
  revokedOn: Revocation[];
  /** Whether it is enough for a full sign-in. */
  opens?: (held: CredentialSummary, rules: CredentialRules) => boolean;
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

const FULL_REVOCATIONS: Revocation[] = ['mailbox-claim', 'owner-secure', 'admin-secure'];

/** What acts for the account with no session. Only its owner's own change leaves it. */
const ALL_BUT_OWNER_CHANGE: Revocation[] = [
  ...FULL_REVOCATIONS,
  'reset',
  'lockout',
  'lost-factors',
];

/** Of two factors, the earlier is the one that the account needs. */
export const CREDENTIAL_KINDS: CredentialKind[] = [
  {
    name: 'password',
    ...single(
      'password',
      (user) => user.passwordHash,
      (user) => ({ ...user, passwordHash: null }),
    ),
    revokedOn: ['mailbox-claim', 'admin-secure'],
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
    revokedOn: [...FULL_REVOCATIONS, 'reset'],
  },
  {
    name: 'totp',
    ...single(
      'totp',
      (user) => user.credentials.totp,
      (user) => withCredentials(user, { totp: undefined, recoveryCodes: undefined }),
    ),
    revokedOn: ['lost-factors'],
    isFactor: 'always',
    givesCodes: true,
  },
  {
    name: 'passkey',
    ...listed('passkeys'),
    revokedOn: [...FULL_REVOCATIONS, 'lost-factors'],
    opens: ({ isDoubted }) => !isDoubted,
    isFactor: 'if the role needs one',
  },
  {
    name: 'provider',
    ...listed('identities'),
    revokedOn: FULL_REVOCATIONS,
    opens: ({ name }, { providerNames = [] }) => providerNames.includes(name),
  },
  {
    // Also the keys that the user has made for an organisation.
    name: 'key',
    ...listed('keys'),
    revokedOn: ALL_BUT_OWNER_CHANGE,
  },
];

/**
 * The one kind that is not stored with its user: an invitation that they have sent. It also goes
 * with the key that sent it.
 */
export const INVITATION: Pick<CredentialKind, 'revokedOn'> = { revokedOn: ALL_BUT_OWNER_CHANGE };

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

export interface HeldCredential extends CredentialSummary {
  kind: CredentialKind;
}

export const heldCredentials = (user: User): HeldCredential[] =>
  CREDENTIAL_KINDS.flatMap((kind) =>
    kind.heldBy(user).map(({ id, name, isDoubted }) => ({ kind, id, name, isDoubted })),
  );

/** What `user` has, and `other` has not. */
export function credentialsOnlyIn(user: User, other: User): HeldCredential[] {
  const others = heldCredentials(other);
  return heldCredentials(user).filter(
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

export const untrustedCredential = (user: User, id: string | null): HeldCredential | undefined =>
  id === null ? undefined : heldCredentials(user).find((held) => held.id === id && held.isDoubted);

/** A credential that was spared as a needed factor opens nothing once it is not needed. */
export function hasLapsed(
  user: User,
  id: string | null,
  rules: Pick<CredentialRules, 'factorRoles'>,
): boolean {
  const held = untrustedCredential(user, id);
  return held !== undefined && held.kind !== neededFactor(user, rules);
}
