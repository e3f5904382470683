import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { SETTING_NAMES } from '../../src/features';
import { ROOT } from './programs';
import { scratchFolder } from './stores';
import { freePort, sleep } from './waiting';

export const CLI = path.join(ROOT, 'dist', 'cli', 'main.js');

export const liveChildren = new Set<ChildProcess>();

/** A child that sees only the given settings, in a folder that has no `.env`. */
export function launch([command, ...args], settings = {}, cwd = scratchFolder()) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !SETTING_NAMES.all.some((known) => known === name),
  );
  const child = spawn(command, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), NO_COLOR: '1', FORCE_COLOR: '0', ...settings },
  });
  liveChildren.add(child.on('exit', () => liveChildren.delete(child)));
  const running = {
    child,
    stdout: '',
    output: '',
    exited: once(child, 'close').then(([code]) => code),
    kill(signal) {
      child.kill(signal);
      return running.exited;
    },
    close: () => running.kill('SIGKILL'),
    async printed(text, patience = 60_000) {
      const deadline = Date.now() + patience;
      while (!running.output.includes(text)) {
        const hasEnded = child.exitCode !== null || child.signalCode !== null;
        if (hasEnded || Date.now() > deadline)
          throw new Error(`Never printed "${text}":\n${running.output}`);
        await sleep(5);
      }
    },
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text));
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (running.output += text));
  return running;
}

export async function runToEnd(command, settings = {}, { cwd = undefined, input = '' } = {}) {
  const running = launch(command, settings, cwd);
  running.child.stdin.on('error', () => undefined).end(input);
  const code = await running.exited;
  return { code, stdout: running.stdout, output: running.output };
}

export const galleta = (args, settings, options?) =>
  runToEnd([process.execPath, CLI, ...args], { BCRYPT_COST: 4, ...settings }, options);

/** `galleta serve` as a process of its own. */
export async function startServer(
  settings,
  { cwd = undefined, command = [process.execPath, CLI, 'serve'] } = {},
) {
  const PORT = settings.PORT ?? (await freePort());
  const running = launch(command, { BCRYPT_COST: 4, HOST: '127.0.0.1', ...settings, PORT }, cwd);
  await running.printed('Galleta is ready');
  return Object.assign(running, {
    url: `http://127.0.0.1:${PORT}`,
    settings: { ...settings, PORT },
  });
}
