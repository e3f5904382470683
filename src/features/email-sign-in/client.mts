import type { Connection } from '../../browser/client/connection.mjs';
import type { WayIn } from '../../browser/client/types.mjs';

/** What a sign-in mail brings: its code, or its link's token. */
export type EmailProof = { email: string; emailCode: string } | { token: string };

export interface EmailLoginPreview {
  /** If so, nothing is removed. Otherwise the other sessions end too. */
  emailClaimed: boolean;
  hasPassword: boolean;
  wouldRemove: WayIn['kind'][];
}

export interface EmailSignInClient {
  /** The mailed link leads on to `next`. */
  requestEmailCode(email: string, options?: { next?: string }): Promise<void>;
  /** Without `password`, an account that is not yet claimed loses its earlier credentials. */
  loginByEmail(proof: EmailProof & { code?: string; password?: string }): Promise<void>;
  /** What that would remove, so that you can ask first. It does not spend the code or the link. */
  previewEmailLogin(proof: EmailProof): Promise<EmailLoginPreview>;
}

export function emailSignInClient({ payloadOf, send }: Connection): EmailSignInClient {
  return {
    requestEmailCode: (email, options) =>
      send('POST', '/api/sessions/email-code', { email, next: options?.next }),
    loginByEmail: (proof) => send('POST', '/api/sessions/email-login', proof),
    previewEmailLogin: (proof) => payloadOf('POST', '/api/sessions/email-login/preview', proof),
  };
}
