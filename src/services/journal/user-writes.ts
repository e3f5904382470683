// A write to `users` is not repeated by another instance. It is stopped, and then looked for.
import { propertyOf } from '../../errors';
import { digestOf } from '../../lib/secrets';
import type { UserWrite } from '../../models/journal';
import type { User } from '../../models/records';
import type { UserChanges, UserRepository } from '../../repositories/store';

export type UserInsert = Extract<UserWrite, { kind: 'insert' }>;

const digestOfFields = (user: User, fields: (keyof User)[]): string =>
  digestOf(JSON.stringify(fields.map((field) => user[field])));

export function describeUpdate(user: User, changes: UserChanges): UserWrite {
  // A plain edit, such as a name, adds nothing of ours to a document that others share.
  const fields = Object.keys(changes.changeId ? { changeId: true } : changes) as (keyof User)[];
  const digest = digestOfFields(user, fields);
  return { kind: 'update', userId: user.id, revision: user.revision, fields, digest };
}

/** Another application's validator on `users` says no, and will go on saying so. */
export const isRefusal = (error: unknown): boolean => propertyOf(error, 'code') === 'STORE_REFUSED';

/** After this, an update or delete that is still on its way fails. False if it cannot be stopped. */
export async function stopWrite(users: UserRepository, write: UserWrite): Promise<boolean> {
  if (write.kind === 'insert') return false;
  const { userId, revision } = write;
  try {
    await users.update(userId, { revision: revision + 1 }, { revision });
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

export async function wasMade(users: UserRepository, write: UserWrite): Promise<boolean> {
  const [user] = await users.findByIds([write.userId]);
  if (write.kind === 'delete') return !user;
  if (write.kind === 'insert' || !user) return Boolean(user);
  return digestOfFields(user, write.fields) !== write.digest;
}
