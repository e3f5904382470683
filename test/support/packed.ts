import fs from 'node:fs';
import path from 'node:path';
import { runToEnd } from './processes';
import { ROOT } from './programs';
import { scratchFolder } from './stores';

export const MINUTES = 60_000;

export async function sh(cwd, script, settings = {}) {
  const { code, stdout, output } = await runToEnd(['bash', '-ec', script], settings, { cwd });
  if (code !== 0) throw new Error(`${script}\n${output}`);
  return stdout.trim();
}

/** The path of a new tarball of this package. */
export async function pack() {
  const folder = scratchFolder();
  await sh(ROOT, `npm pack --silent --pack-destination '${folder}'`);
  return path.join(folder, fs.readdirSync(folder)[0]);
}

export const typeErrorsIn = async (cwd, ...files) => {
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = ['--strict', '--noEmit', '--module', 'nodenext'];
  return (await runToEnd([process.execPath, tsc, ...flags, ...files], {}, { cwd })).output;
};
