import fs from 'node:fs';
import { liveChildren } from './processes';
import { scratchFolder } from './stores';

/** Runs the benchmark, the drill or the fuzzer, and leaves no process or scratch file behind. */
export function runCommand(main) {
  const scratch = (process.env.TEST_SCRATCH = scratchFolder());
  process.on('exit', () => {
    for (const child of liveChildren) child.kill('SIGKILL');
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  main(process.argv.slice(2)).catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
}
