import fs from 'node:fs';
import { scratchFolder } from './stores';

/** Runs the benchmark, the drill or the fuzzer, and removes its scratch files afterwards. */
export function runCommand(main) {
  const scratch = (process.env.TEST_SCRATCH = scratchFolder());
  process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
  main(process.argv.slice(2)).catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
}
