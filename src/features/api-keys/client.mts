import type { Connection } from '../../browser/client/connection.mjs';
import type { ApiKey } from '../../browser/client/types.mjs';

export interface ApiKeysClient {
  keys: {
    list(): Promise<ApiKey[]>;
    create(fields: {
      name: string;
      current_password?: string;
      permissions?: string[];
      expiresIn?: string;
    }): Promise<{ _id: string; key: string }>;
    delete(id: string): Promise<void>;
  };
}

export function apiKeysClient({ payloadOf, send }: Connection): ApiKeysClient {
  return {
    keys: {
      list: () => payloadOf('GET', '/api/users/me/keys'),
      create: (fields) => payloadOf('POST', '/api/users/me/keys', fields),
      delete: (id) => send('DELETE', `/api/users/me/keys/${id}`),
    },
  };
}
