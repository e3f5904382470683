import type { Profile } from '../models/records';

/** All that a token, `/current` and `req.user` ever say about a person. */
export interface AuthUser {
  _id: string;
  /** First and last name. */
  name: string;
  email: string;
  role: string;
}

export function toUserDto({ id, first_name, last_name, email, role }: Profile): AuthUser {
  return { _id: id, name: `${first_name} ${last_name}`.trim(), email, role };
}
