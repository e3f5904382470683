// The host application, which also asks after each cookie in a file, so that all of them are in use
// however few requests a slow machine manages.
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { auth } from './guarded-host.mjs';

async function ask(cookie) {
  if (!(await auth.getUser({ method: 'GET', headers: { cookie } }))) throw new Error('Signed out');
}

for (;;) {
  const [asked, pause] = [[], sleep(20_000)];
  for await (const cookie of createInterface(fs.createReadStream(process.argv[2]))) {
    if (asked.push(ask(cookie)) === 200) await Promise.all(asked.splice(0));
  }
  await Promise.all([...asked, pause]);
}
