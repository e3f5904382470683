// What a browser's `navigator.credentials` gives, as JSON with its bytes in base64url.
import { z } from 'zod';
import * as field from '../../dto/fields';

const bytes = z.string().regex(/^[\w-]*={0,2}$/, 'must be base64url');
const credential = z.object({ id: bytes, rawId: bytes, type: z.literal('public-key') });

const attestation = credential.extend({
  response: z.object({ clientDataJSON: bytes, attestationObject: bytes }),
});

export const assertion = credential.extend({
  response: z.object({
    clientDataJSON: bytes,
    authenticatorData: bytes,
    signature: bytes,
    userHandle: bytes.nullish(),
  }),
});

export const newPasskey = z.object({
  name: field.line(field.LIMITS.name).optional(),
  credential: attestation,
});
export const passkeyName = z.object({ name: field.name });
export const passkeyLogin = z.object({ credential: assertion });

/** For `navigator.credentials`, in the JSON form of the WebAuthn standard. */
export const ceremonyOptions = z.looseObject({ challenge: z.string() });

export type PasskeyAttestation = z.infer<typeof attestation>;
export type PasskeyAssertion = z.infer<typeof assertion>;
export type NewPasskey = z.infer<typeof newPasskey>;
