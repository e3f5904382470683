import fs from 'node:fs';
import path from 'node:path';
import { readDoc } from './docs';
import { CLI, runToEnd } from './processes';
import { ROOT } from './programs';
import { scratchFolder } from './stores';

/** A copy of an example that borrows this repository's packages, since an install is slow. */
export function installedExample(example) {
  const folder = scratchFolder();
  fs.cpSync(path.join(ROOT, 'examples', example), folder, {
    recursive: true,
    filter: (file) => !/(node_modules|data)$/.test(file),
  });
  fs.mkdirSync(path.join(folder, 'node_modules', '.bin'), { recursive: true });
  const { dependencies } = JSON.parse(readDoc(`examples/${example}/package.json`));
  for (const name of Object.keys(dependencies)) {
    const source = name === 'galleta' ? ROOT : path.join(ROOT, 'node_modules', name);
    fs.symlinkSync(source, path.join(folder, 'node_modules', name));
  }
  fs.writeFileSync(
    path.join(folder, 'node_modules', '.bin', 'galleta'),
    `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`,
    { mode: 0o755 },
  );
  return folder;
}

/** Runs a page's commands in bash. Offline, so that npx never fetches another `galleta`. */
export const typeIn = (cwd, script, settings = {}, input = '') =>
  runToEnd(['bash', '-ec', script], { npm_config_offline: true, ...settings }, { cwd, input });

/** curl itself is sent to `port`, so the text needs no edit and the real port is left alone. */
export async function curlReplies(script, port, cwd = scratchFolder()) {
  const CURL_HOME = scratchFolder();
  fs.writeFileSync(
    path.join(CURL_HOME, '.curlrc'),
    `connect-to = "::127.0.0.1:${port}"\nwrite-out = "\\n"\nnoproxy = "*"\n`,
  );
  return (await typeIn(cwd, script, { CURL_HOME })).stdout.trim().split('\n');
}

/** The replies that a script shows in its comments, where … stands for anything. */
export const repliesShownIn = (script) =>
  script.match(/(?<=^# )\{.*/gm).map((line) => {
    const pattern = line.replace(/[$*+.?[\]{}]/g, '\\$&').replaceAll('…', '.+');
    return expect.stringMatching(new RegExp(`^${pattern}$`));
  });
