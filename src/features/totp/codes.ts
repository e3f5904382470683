import { randomInt } from 'node:crypto';
import { digestOf } from '../../lib/secrets';

const STEP_SECONDS = 30;
const RECOVERY_CODES = 10;
// Nothing here is mistaken for anything else. 24 of these hold 118 bits, so a plain digest will do.
const LETTERS = 'abcdefghjkmnpqrstuvwxyz23456789';
const RECOVERY_LENGTH = 24;

export const isRecoveryCode = (code: string): boolean => code.length === RECOVERY_LENGTH;

export function newRecoveryCodes(): { shown: string[]; digests: string[] } {
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    Array.from({ length: RECOVERY_LENGTH }, () => LETTERS.charAt(randomInt(LETTERS.length))).join(
      '',
    ),
  );
  return {
    shown: codes.map((code) => code.replace(/.{4}(?!$)/g, '$&-')),
    digests: codes.map(digestOf),
  };
}

/** The step that the code belongs to, if it is right. It knows nothing of what was used before. */
export async function stepOf(
  code: string,
  secret: string,
  now: number,
  drift: number,
): Promise<number | undefined> {
  if (!/^\d{6}$/.test(code)) return undefined;
  const { TOTP } = await import('otpauth');
  const offset = new TOTP({ secret }).validate({ token: code, timestamp: now, window: drift });
  return offset === null ? undefined : Math.floor(now / 1000 / STEP_SECONDS) + offset;
}

export interface TotpSetup {
  secret: string;
  uri: string;
  /** The URI as an image, in a data URL. */
  qr: string;
}

export async function newTotpSecret(): Promise<string> {
  const { Secret } = await import('otpauth');
  return new Secret({ size: 20 }).base32;
}

export async function totpSetup(issuer: string, label: string, secret: string): Promise<TotpSetup> {
  const [{ TOTP }, { renderSVG }] = await Promise.all([import('otpauth'), import('uqr')]);
  const uri = new TOTP({ issuer, label, secret }).toString();
  const image = Buffer.from(renderSVG(uri, { border: 4 })).toString('base64');
  return { secret, uri, qr: `data:image/svg+xml;base64,${image}` };
}
