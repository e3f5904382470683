import type { Connection } from '../../browser/client/connection.mjs';
import type { Confirmation } from '../../browser/client/types.mjs';

export interface ProvidersClient {
  providers: {
    list(): Promise<{ name: string; label: string }[]>;
    /** Send the browser there to sign in. It comes back to `next`, by default this page. */
    loginUrl(name: string, next?: string): string;
    /** Resolves with where to send the browser. */
    linkUrl(name: string, fields: Confirmation & { next?: string }): Promise<string>;
    unlink(name: string, confirmation: Confirmation): Promise<void>;
  };
}

export function providersClient({ base, payloadOf, send }: Connection): ProvidersClient {
  return {
    providers: {
      list: () => payloadOf('GET', '/api/sessions/providers'),
      loginUrl: (name, next = location.href) =>
        `${base}/api/sessions/providers/${name}?next=${encodeURIComponent(next)}`,
      linkUrl: async (name, fields) =>
        (
          await payloadOf<{ url: string }>('POST', `/api/users/me/providers/${name}`, {
            next: location.href,
            ...fields,
          })
        ).url,
      unlink: (name, confirmation) =>
        send('DELETE', `/api/users/me/providers/${name}`, confirmation),
    },
  };
}
