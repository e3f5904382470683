import type { Connection } from '../../browser/client/connection.mjs';
import type { Confirmation, User } from '../../browser/client/types.mjs';

export interface ImpersonationClient {
  impersonation: {
    /** From then on, this browser acts as that user. The password and code are your own. */
    start(userId: string, fields: Confirmation & { reason: string }): Promise<void>;
    /** Null unless someone is acting as the signed-in user. */
    current(): Promise<{ actor: User; expiresAt: string } | null>;
    /** Returns to your own session, also after the hour is up. */
    end(): Promise<void>;
  };
}

export function impersonationClient({ payloadOf, send }: Connection): ImpersonationClient {
  return {
    impersonation: {
      start: (userId, fields) =>
        send('POST', `/api/users/${encodeURIComponent(userId)}/impersonation`, fields),
      current: () => payloadOf('GET', '/api/sessions/impersonation'),
      end: () => send('DELETE', '/api/sessions/impersonation'),
    },
  };
}
