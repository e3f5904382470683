import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** Retries until `check` stops throwing, and gives its result. */
export async function eventually(check, patience = 30_000) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

// Below the ports that the system hands to outgoing connections, which could take one meanwhile.
// And above 10,080, the last of the ports that fetch and browsers refuse.
const randomPort = () => 10_100 + Math.floor(Math.random() * 20_000);

export async function freePort() {
  const server = createServer();
  try {
    await once(server.listen(randomPort()), 'listening');
  } catch {
    return freePort();
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
