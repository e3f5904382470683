import fs from 'node:fs';
import path from 'node:path';
import { galleta } from './processes';
import { scratchFolder } from './stores';

/** Hashes of the usual test password, each made by the library that its name gives. */
export const FOREIGN_HASHES: Record<string, string> = JSON.parse(
  fs.readFileSync(path.join(__dirname, '..', 'fixtures', 'foreign-hashes.json'), 'utf8'),
);

export const usersIn = (api) => api.services.store.users.list({ limit: 2000 });

export function importInto(api, content, ...options) {
  const file = path.join(scratchFolder(), 'users');
  fs.writeFileSync(file, content);
  return galleta(['users', 'import', file, ...options], api.settings);
}
