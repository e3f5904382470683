import fs from 'node:fs';

export default async function tearDown() {
  await globalThis.sharedMongod?.stop();
  for (const folder of [process.env.TEST_SCRATCH, process.env.TEST_STORES])
    fs.rmSync(String(folder), { recursive: true, force: true });
}
