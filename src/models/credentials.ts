// The credentials besides the password and the PIN. They are stored with the user, as one value,
// so that a single conditional write spends a code or takes several of them away.
import { z } from 'zod';

const time = z.number();

const passkey = z.object({
  /** Our own id for it, in routes. */
  id: z.string(),
  /** The authenticator's, and its public key, both in base64url. */
  credentialId: z.string(),
  publicKey: z.string(),
  counter: z.number(),
  /** Whether it may be synced between devices. Where this is missing, its next use tells. */
  isBackupEligible: z.boolean().optional(),
  /** Untrusted: it was spared only because the account needs a factor, and may be an intruder's. */
  isDoubted: z.boolean().optional(),
  name: z.string(),
  createdAt: time,
  lastUsedAt: time.nullable(),
});

const identity = z.object({
  /** A digest of the provider's issuer and its stable id for the person. No two users share one. */
  id: z.string(),
  /** The provider's name in PROVIDERS. */
  name: z.string(),
  /** Only for showing. */
  email: z.string().nullable(),
});

const apiKey = z.object({
  id: z.string(),
  name: z.string(),
  digest: z.string(),
  /** Null means all of its owner's. */
  permissions: z.array(z.string()).nullable(),
  /** An organisation's key is kept with its maker, and acts only there, with this role. */
  org: z.object({ id: z.string(), role: z.string() }).optional(),
  createdAt: time,
  expiresAt: time.nullable(),
  lastUsedAt: time.nullable(),
});

export const credentialsShape = z
  .object({
    /** `secret` is encrypted. No step up to `lastStep` is accepted again. */
    totp: z.object({ secret: z.string(), lastStep: z.number() }),
    /** Shown to its owner, and waiting for a first code from that session. */
    pendingTotp: z.object({ secret: z.string(), sessionId: z.string(), expiresAt: time }),
    /** Digests. */
    recoveryCodes: z.array(z.string()),
    passkeys: z.array(passkey),
    identities: z.array(identity),
    keys: z.array(apiKey),
  })
  .partial();

export type Credentials = z.infer<typeof credentialsShape>;
export type Passkey = z.infer<typeof passkey>;
export type Identity = z.infer<typeof identity>;
export type ApiKey = z.infer<typeof apiKey>;

/** What a damaged value reads as: a second factor that no code opens, until it is cleared. */
export const UNREADABLE: Credentials = { totp: { secret: '', lastStep: 0 } };
