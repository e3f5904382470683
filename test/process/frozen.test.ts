import { once } from 'node:events';
import net from 'node:net';
import { closingAfterEach, startApi } from '../support/api';
import { startServer } from '../support/processes';
import { describeWith, newMongoStore } from '../support/stores';
import { signUp } from '../support/visitor';
import { freePort, sleep } from '../support/waiting';

/** Passes bytes to and from mongod, and tells when a poll goes by. */
async function startRelay(mongoUrl) {
  const port = await freePort();
  const relay = net.createServer((client) => {
    const upstream = net.connect(Number(new URL(mongoUrl).port), '127.0.0.1');
    client.on('data', (bytes) => bytes.includes('aggregate') && relay.emit('poll'));
    client
      .on('error', () => upstream.destroy())
      .pipe(upstream)
      .on('error', () => client.destroy())
      .pipe(client);
  });
  await once(relay.listen(port, '127.0.0.1'), 'listening');
  return Object.assign(relay, { url: `mongodb://127.0.0.1:${port}/?directConnection=true` });
}

describeWith('MONGOD')('a process that its host freezes between requests', () => {
  const [serve, start, relayTo] = [startServer, startApi, startRelay].map(closingAfterEach);

  test('answers on waking with a poll in flight, and knows who has logged out', async () => {
    const store = newMongoStore();
    const relay = await relayTo(store.MONGO_URL);
    const [frozen, awake] = [await serve({ ...store, MONGO_URL: relay.url }), await start(store)];
    const [ana, bea] = [await signUp(frozen), await signUp(frozen)];
    await Promise.all([ana.current(), bea.current()]);

    await new Promise((resolve) => relay.once('poll', () => resolve(frozen.child.kill('SIGSTOP'))));
    await bea.copy(awake).logout();
    // Longer than every deadline and socket timeout.
    await sleep(11_000);
    const replies = Promise.all([ana.current(), bea.current(), ana.copy().login(ana.person)]);
    await sleep(50);
    frozen.child.kill('SIGCONT');
    expect((await replies).map(({ status }) => status)).toEqual([200, 401, 200]);
  });
});
