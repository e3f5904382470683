import type { Connection } from '../../browser/client/connection.mjs';
import type { Confirmation } from '../../browser/client/types.mjs';

export interface TotpClient {
  totp: {
    /** `qr` is an image's URL. Nothing is on until `finish`. */
    start(confirmation: Confirmation): Promise<{ secret: string; uri: string; qr: string }>;
    /** Resolves with the recovery codes. */
    finish(code: string): Promise<string[]>;
    replaceRecoveryCodes(confirmation: Confirmation): Promise<string[]>;
    turnOff(confirmation: Confirmation): Promise<void>;
  };
}

const TOTP = '/api/users/me/totp';

export function totpClient({ payloadOf, send }: Connection): TotpClient {
  const codesFrom = async (method: string, path: string, body: object): Promise<string[]> =>
    (await payloadOf<{ recoveryCodes: string[] }>(method, path, body)).recoveryCodes;

  return {
    totp: {
      start: (confirmation) => payloadOf('POST', TOTP, confirmation),
      finish: (code) => codesFrom('PUT', TOTP, { code }),
      replaceRecoveryCodes: (confirmation) =>
        codesFrom('POST', `${TOTP}/recovery-codes`, confirmation),
      turnOff: (confirmation) => send('DELETE', TOTP, confirmation),
    },
  };
}
