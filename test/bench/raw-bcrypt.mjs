// Prints how many bcrypt.compare calls per second this process manages: node raw-bcrypt.mjs SECONDS
import { availableParallelism } from 'node:os';
import bcrypt from 'bcrypt';

const hash = await bcrypt.hash('bench password', 10);
const startedAt = performance.now();
let count = 0;
async function compareUntilTimeIsUp() {
  while (performance.now() - startedAt < Number(process.argv[2]) * 1000) {
    if (await bcrypt.compare('bench password', hash)) count++;
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, compareUntilTimeIsUp));
console.log((1000 * count) / (performance.now() - startedAt));
