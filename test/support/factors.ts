import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { TOTP } from 'otpauth';
import { PASSWORD } from './visitor';

export const TOTP_PATH = '/api/users/me/totp';
export const current_password = PASSWORD;

export const codeAt = (secret, timestamp = Date.now()) =>
  new TOTP({ secret }).generate({ timestamp });

/** Turns TOTP on for a signed-in visitor. `nextCode` moves the server's clock to a step not yet used. */
export async function withTotp(visitor, current_password = PASSWORD) {
  const { clock } = visitor.server;
  const { secret } = (await visitor.post(TOTP_PATH, { current_password })).body.payload;
  const firstCode = codeAt(secret, clock?.now());
  const { recoveryCodes } = (await visitor.put(TOTP_PATH, { code: firstCode })).body.payload;
  const nextCode = () => (clock.advance(30_000), codeAt(secret, clock.now()));
  return Object.assign(visitor, { secret, firstCode, recoveryCodes, nextCode });
}

const sha256 = (data) => createHash('sha256').update(data).digest();
const cborBytes = (bytes) => Buffer.concat([Buffer.from([0x58, bytes.length]), bytes]);
const hex = (text) => Buffer.from(text, 'hex');

/** A passkey in software, for the answers that a real authenticator would never give. */
export class SoftPasskey {
  private keys = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  private rawId = randomBytes(16);
  private userHandle;

  constructor(
    private origin,
    private isSynced = false,
  ) {}

  private wrap(type, { challenge }, response, origin = this.origin) {
    const clientDataJSON = Buffer.from(JSON.stringify({ type, challenge, origin }));
    const parts = Object.entries({ clientDataJSON, ...response(clientDataJSON) });
    const id = this.rawId.toString('base64url');
    return {
      id,
      rawId: id,
      type: 'public-key',
      response: Object.fromEntries(
        parts.map(([name, bytes]) => [name, bytes.toString('base64url')]),
      ),
    };
  }

  create(options) {
    this.userHandle = Buffer.from(options.user.id, 'base64url');
    const { x, y } = this.keys.publicKey.export({ format: 'jwk' });
    const [left, right] = [x, y].map((part) => cborBytes(Buffer.from(part, 'base64url')));
    const key = Buffer.concat([hex('a501020326200121'), left, hex('22'), right]);
    const data = Buffer.concat([
      sha256(options.rp.id),
      hex(this.isSynced ? '5d00000000' : '4500000000'),
      Buffer.alloc(16),
      hex('0010'),
      this.rawId,
      key,
    ]);
    // {"fmt": "none", "attStmt": {}, "authData": …} in CBOR.
    const head = hex('a363666d74646e6f6e656761747453746d74a0686175746844617461');
    return this.wrap('webauthn.create', options, () => ({
      attestationObject: Buffer.concat([head, cborBytes(data)]),
    }));
  }

  get(
    options,
    {
      counter = 0,
      isVerified = true,
      isSynced = this.isSynced,
      origin = this.origin,
      rpId = options.rpId,
      userId = undefined,
      key = this.keys.privateKey,
    } = {},
  ) {
    const authenticatorData = Buffer.concat([
      sha256(rpId),
      Buffer.from([(isVerified ? 5 : 1) + (isSynced ? 0x18 : 0), 0, 0, 0, counter]),
    ]);
    const response = (clientData) => ({
      authenticatorData,
      signature: sign('sha256', Buffer.concat([authenticatorData, sha256(clientData)]), key),
      userHandle: userId ? Buffer.from(userId) : this.userHandle,
    });
    return this.wrap('webauthn.get', options, response, origin);
  }

  async addTo(visitor, confirmation = {}) {
    const options = await visitor.post('/api/users/me/passkeys/options', {
      current_password,
      ...confirmation,
    });
    return visitor.post('/api/users/me/passkeys', {
      name: 'Laptop',
      credential: this.create(options.body.payload),
    });
  }

  async answer(visitor, twist?) {
    return {
      credential: this.get(
        (await visitor.post('/api/sessions/passkey/options')).body.payload,
        twist,
      ),
    };
  }

  async signIn(visitor, twist?) {
    return visitor.post('/api/sessions/passkey', await this.answer(visitor, twist));
  }
}
