import { z } from 'zod';
import type { Services } from '../../container';
import { ApiError, propertyOf } from '../../errors';
import { hasLapsed } from '../../models/credential-kinds';
import type { Passkey } from '../../models/credentials';
import type { User } from '../../models/records';
import { writeCredentials } from '../../services/accounts/credentials';
import type { Client } from '../../services/audit/audit-log';
import type { Proof } from '../../services/sign-in/proof';
import { NONCE_LIFETIME, type SignedNonces } from '../../services/sign-in/signed-nonces';
import { plainOrigin, type PasskeySettings } from './settings';

const SIGNING_IN = 'passkey sign-in';
/** Ed25519, ES256 and RS256. */
const ALGORITHMS = [-8, -7, -257];
const MAX_HANDLE_BYTES = 64;

// What a browser's `navigator.credentials` gives, as JSON with its bytes in base64url.
const bytes = z.string().regex(/^[\w-]*={0,2}$/, 'must be base64url');
const credential = z.object({ id: bytes, rawId: bytes, type: z.literal('public-key') });

export const attestation = credential.extend({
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

export type PasskeyAttestation = z.infer<typeof attestation>;
export type PasskeyAssertion = z.infer<typeof assertion>;

const invalidPasskey = (): ApiError => new ApiError('INVALID_PASSKEY');
const toBase64 = (text: string | Uint8Array): string => Buffer.from(text).toString('base64url');
const toText = (base64: string): string => Buffer.from(base64, 'base64url').toString();
const loadVerifier = (): Promise<typeof import('@simplewebauthn/server')> =>
  import('@simplewebauthn/server');

interface Expected {
  expectedChallenge: string;
  expectedOrigin: string;
  expectedRPID: string;
  requireUserVerification: true;
}

interface Dependencies
  extends PasskeySettings, Pick<Services, 'store' | 'audit' | 'clock' | 'config'> {
  nonces: SignedNonces;
}

/** The WebAuthn ceremonies. Every passkey verifies its user, and so counts as two factors. */
export class PasskeyCheck {
  constructor(private readonly deps: Dependencies) {}

  /** They name no account, so they show nothing of who has one. */
  requestOptions(): object {
    const { nonces, domain } = this.deps;
    const challenge = toBase64(nonces.issue(SIGNING_IN));
    return {
      challenge,
      rpId: domain,
      userVerification: 'required',
      timeout: NONCE_LIFETIME,
    };
  }

  /** As a second factor it is given `expectedUser`, and nobody else's passkey will do. */
  async check(assertion: PasskeyAssertion, client: Client, expectedUser?: User): Promise<Proof> {
    const { store, audit } = this.deps;
    const [user] = await store.users.findByIds([toText(assertion.response.userHandle ?? '')]);
    const passkey = user?.credentials.passkeys?.find(
      ({ credentialId }) => credentialId === assertion.id,
    );
    if (!user || !passkey || (expectedUser && expectedUser.id !== user.id)) throw invalidPasskey();
    try {
      if (!expectedUser && hasLapsed(user, passkey.id, this.deps.config)) throw invalidPasskey();
      // Shown after a first factor, it is the owner's, and so no longer untrusted.
      await this.verifyAssertion(
        user,
        expectedUser ? { ...passkey, isDoubted: false } : passkey,
        assertion,
        client,
      );
    } catch (error) {
      if (error instanceof ApiError && error.code === 'INVALID_PASSKEY') {
        await audit.recordFailedSignIn('passkey', error.code, client, user);
      }
      throw error;
    }
    return { user, method: 'passkey', isTwoFactor: true, openedWith: passkey.id };
  }

  creationOptions(user: User, purpose: string): object {
    const { nonces, domain } = this.deps;
    if (Buffer.byteLength(user.id) > MAX_HANDLE_BYTES) {
      throw new ApiError('FEATURE_OFF', { message: "This account's id is too long for a passkey" });
    }
    return {
      challenge: toBase64(nonces.issue(purpose)),
      rp: { id: domain, name: this.deps.config.web.brand.name ?? domain },
      user: {
        id: toBase64(user.id),
        name: user.email,
        displayName: `${user.first_name} ${user.last_name}`.trim(),
      },
      pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: 'public-key', alg })),
      excludeCredentials: (user.credentials.passkeys ?? []).map(({ credentialId }) => ({
        type: 'public-key',
        id: credentialId,
      })),
      authenticatorSelection: {
        residentKey: 'required',
        requireResidentKey: true,
        userVerification: 'required',
      },
      attestation: 'none',
      timeout: NONCE_LIFETIME,
    };
  }

  async verifyAttestation(
    attestation: PasskeyAttestation,
    purpose: string,
  ): Promise<Pick<Passkey, 'credentialId' | 'publicKey' | 'counter' | 'isBackupEligible'>> {
    const { verifyRegistrationResponse } = await loadVerifier();
    const { registrationInfo } = await this.verifyCeremony(
      attestation.response.clientDataJSON,
      purpose,
      async (expected) => {
        await assertNoCertificates(attestation.response.attestationObject);
        const response = { ...attestation, clientExtensionResults: {} };
        return verifyRegistrationResponse({
          response,
          supportedAlgorithmIDs: ALGORITHMS,
          ...expected,
        });
      },
    );
    if (!registrationInfo) throw invalidPasskey();
    const { id, publicKey, counter } = registrationInfo.credential;
    const isBackupEligible = registrationInfo.credentialDeviceType === 'multiDevice';
    return { credentialId: id, publicKey: toBase64(publicKey), counter, isBackupEligible };
  }

  private async verifyAssertion(
    user: User,
    passkey: Passkey,
    assertion: PasskeyAssertion,
    client: Client,
  ): Promise<void> {
    const { verifyAuthenticationResponse } = await loadVerifier();
    const { userHandle, ...signed } = assertion.response;
    const { authenticationInfo } = await this.verifyCeremony(
      signed.clientDataJSON,
      SIGNING_IN,
      (expected) =>
        verifyAuthenticationResponse({
          response: {
            ...assertion,
            response: { ...signed, userHandle: userHandle ?? undefined },
            clientExtensionResults: {},
          },
          credential: {
            id: passkey.credentialId,
            publicKey: new Uint8Array(Buffer.from(passkey.publicKey, 'base64url')),
            // It is compared below, in the same write that stores it.
            counter: 0,
          },
          ...expected,
        }),
    );
    const counter = authenticationInfo.newCounter;
    const claimsEligible = authenticationInfo.credentialDeviceType === 'multiDevice';
    let fellFrom: number | undefined;
    const written = await writeCredentials(this.deps.store.users, user, ({ passkeys = [] }) => {
      const stored = passkeys.find(({ id }) => id === passkey.id);
      if (!stored) throw invalidPasskey();
      // The flag that was stored first is kept, so a cloned key cannot claim to be a synced one.
      const isBackupEligible = stored.isBackupEligible ?? claimsEligible;
      fellFrom = stored.counter > 0 && counter <= stored.counter ? stored.counter : undefined;
      // Each device may count a synced passkey by itself. Any other that does not count up has been copied.
      if (fellFrom && !(isBackupEligible && claimsEligible)) throw invalidPasskey();
      return {
        passkeys: passkeys.map((each) =>
          each === stored
            ? {
                ...each,
                counter,
                isBackupEligible,
                lastUsedAt: this.deps.clock.now(),
                ...(each.isDoubted && passkey.isDoubted === false && { isDoubted: false }),
              }
            : each,
        ),
      };
    });
    if (!written) throw invalidPasskey();
    if (fellFrom) {
      const details = { name: passkey.name, from: fellFrom, to: counter };
      await this.deps.audit.record('passkey.counter_fell', { user, client }, user, details);
    }
  }

  /** Checks the client data's origin against the settings, and its challenge against our signature. */
  private async verifyCeremony<Result extends { verified: boolean }>(
    clientDataJSON: string,
    purpose: string,
    verify: (expected: Expected) => Promise<Result>,
  ): Promise<Result> {
    const { nonces, config, domain, origins } = this.deps;
    let nonce: string;
    let result: Result;
    try {
      const clientData: unknown = JSON.parse(toText(clientDataJSON));
      const [expectedChallenge, expectedOrigin] = [
        String(propertyOf(clientData, 'challenge')),
        String(propertyOf(clientData, 'origin')),
      ];
      nonce = toText(expectedChallenge);
      const isAllowed =
        config.web.isTrustedOrigin(expectedOrigin) || origins.includes(plainOrigin(expectedOrigin));
      if (!nonces.isGenuine(purpose, nonce) || !isAllowed) throw invalidPasskey();
      result = await verify({
        expectedChallenge,
        expectedOrigin,
        expectedRPID: domain,
        requireUserVerification: true,
      });
    } catch {
      throw invalidPasskey();
    }
    if (!result.verified || !(await nonces.spend(nonce))) throw invalidPasskey();
    return result;
  }
}

/** None were asked for, and checking one would fetch whatever revocation list it names. */
async function assertNoCertificates(attestationObject: string): Promise<void> {
  const { decodeAttestationObject } = await import('@simplewebauthn/server/helpers');
  const decoded = decodeAttestationObject(
    new Uint8Array(Buffer.from(attestationObject, 'base64url')),
  );
  const isSelfSigned = decoded.get('fmt') === 'packed' && !decoded.get('attStmt').get('x5c');
  if (decoded.get('fmt') !== 'none' && !isSelfSigned) throw invalidPasskey();
}
