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

/** The path of a tarball of this package, which the test files of one run share. */
export async function pack() {
  const tarball = path.join(process.env.TEST_SCRATCH, 'galleta.tgz');
  if (fs.existsSync(tarball)) return tarball;
  const folder = scratchFolder();
  await sh(ROOT, `npm pack --silent --pack-destination '${folder}'`);
  fs.renameSync(path.join(folder, fs.readdirSync(folder)[0]), tarball);
  return tarball;
}

export const typeErrorsIn = async (cwd, ...files) => {
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = ['--strict', '--noEmit', '--module', 'nodenext'];
  return (await runToEnd([process.execPath, tsc, ...flags, ...files], {}, { cwd })).output;
};
