import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const ROOT = path.join(__dirname, '..', '..');

export function findProgram(...names) {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const candidates = names.flatMap((name) =>
    folders.map((folder) => path.join(folder, name + suffix)),
  );
  return candidates.find((file) => fs.existsSync(file));
}

/** Unpacks Python packages into the ignored cache, once. */
export function pipInstall(name, ...args) {
  const target = path.join(ROOT, '.cache', name);
  if (fs.existsSync(target)) return target;
  const pip = findProgram('pip', 'pip3');
  if (!pip) throw new Error('pip is not installed');
  console.error(`Fetching ${name} into .cache, once.`);
  const draft = `${target}.${process.pid}`;
  execFileSync(pip, ['install', '--quiet', '--target', draft, ...args], { stdio: 'pipe' });
  fs.renameSync(draft, target);
  return target;
}
