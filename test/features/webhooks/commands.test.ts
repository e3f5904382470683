import { closingAfterEach } from '../../support/api';
import { galleta, startServer } from '../../support/processes';
import { startReceiver } from '../../support/receiver';
import { describeWith, newEmbeddedStore, newMongoStore, onBothStores } from '../../support/stores';
import { PASSWORD } from '../../support/visitor';
import { eventually } from '../../support/waiting';

const [serve, listen] = [startServer, startReceiver].map(closingAfterEach);
const EMAIL = 'ana@example.com';
const createUser = (settings) =>
  galleta(
    [
      'users',
      'create',
      '--email',
      EMAIL,
      '--first-name',
      'Ana',
      '--last-name',
      'Paz',
      '--password-stdin',
    ],
    settings,
    { input: `${PASSWORD}\n` },
  );

onBothStores((newStore) => {
  test("a command's change waits for a server, shows in the doctor, and outlives kill -9", async () => {
    const receiver = await listen();
    const settings = { ...newStore(), ...receiver.settings };
    expect(await createUser(settings)).toMatchObject({ code: 0 });
    expect((await galleta(['doctor'], settings)).stdout).toMatch(
      /warning +Webhooks: 1 waiting for http:\/\/127.0.0.1:\d+, /,
    );
    expect(receiver.attempts).toEqual([]);

    receiver.answer = () => undefined;
    const server = await serve(settings);
    await eventually(() => expect(receiver.attempts).toHaveLength(1));
    await server.kill('SIGKILL');
    receiver.answer = undefined;
    await serve(settings);
    expect((await receiver.took('user.created', EMAIL)).id).toBe(receiver.attempts[0].id);
    expect((await galleta(['doctor'], settings)).stdout).toMatch(
      /ok +Webhooks: Nothing is waiting/,
    );
  }, 120_000);
});

describeWith('MONGOD')('move-to-mongo', () => {
  test('takes the undelivered events along', async () => {
    const receiver = await listen();
    const embedded = { ...newEmbeddedStore(), ...receiver.settings };
    await createUser(embedded);
    const moved = { ...newMongoStore(), ...embedded };
    expect((await galleta(['move-to-mongo'], moved)).stdout).toContain('1 undelivered');
    await serve(moved);
    await receiver.took('user.created', EMAIL);
  });
});
