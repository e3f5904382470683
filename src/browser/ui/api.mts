import { createClient } from '../client.mjs';

export const base = document.documentElement.dataset.base ?? '';
/** Inside a host application this is a path of our own, since the host may own any other. */
export const apiBase = document.documentElement.dataset.api ?? '';
export const api = createClient(apiBase);

export async function read<Payload>(path: string): Promise<Payload> {
  return (await api.request<{ payload: Payload }>('GET', path)).payload;
}

export interface Account {
  _id: string;
  first_name: string;
  last_name: string;
  email: string;
  emailVerified: boolean;
  username: string | null;
  role: string;
  theme: string;
  isActive: boolean;
  pinStatus: 'none' | 'set' | 'locked';
  permissions: Record<string, boolean | undefined>;
}

/** An imported account may have no name. */
export const fullName = (user: Account): string =>
  `${user.first_name} ${user.last_name}`.trim() || user.email;

export const userPath = ({ _id }: Account): string => `/api/users/${encodeURIComponent(_id)}`;
