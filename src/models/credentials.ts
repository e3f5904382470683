// A user's ways in besides the password and the PIN. They are stored with the user, as one value,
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
  name: z.string(),
  createdAt: time,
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
  })
  .partial();

export type Credentials = z.infer<typeof credentialsShape>;
export type Passkey = z.infer<typeof passkey>;

/** What a damaged value reads as: a second factor that no code opens, until it is cleared. */
export const UNREADABLE: Credentials = { totp: { secret: '', lastStep: 0 } };
