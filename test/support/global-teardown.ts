import fs from 'node:fs';

export default async function tearDown() {
  await globalThis.sharedMongod?.stop();
  fs.rmSync(String(process.env.TEST_SCRATCH), { recursive: true, force: true });
}
