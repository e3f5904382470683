import fs from 'node:fs';
import path from 'node:path';

/**
 * Makes a missing data folder, which then keeps its secrets out of a host's repository.
 * One that is there already is left alone, since it may hold the host's own files.
 */
export function makeDataFolder(folder: string): void {
  const isNew = fs.mkdirSync(path.resolve(folder), { recursive: true, mode: 0o700 }) !== undefined;
  if (isNew) fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
}
