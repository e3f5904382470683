import { solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/pbkdf2';
import { MINUTE } from '../../../src/lib/clock';
import { closingAfterEach, startApi } from '../../support/api';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import { newPerson, statusesOf, times } from '../../support/visitor';

const start = closingAfterEach(startApi);
const ON = { CAPTCHA: 'on', EMAIL_SIGN_IN: 'on' };
const encoded = (payload) => Buffer.from(JSON.stringify(payload)).toString('base64');

async function solvedAt(api) {
  const challenge = (await api.visitor().get('/api/sessions/captcha')).body;
  return { challenge, solution: await solveChallenge({ challenge, deriveKey }) };
}
const register = (api, captcha) => api.visitor().register(newPerson({ captcha }));

onBothStores((newStore) => {
  test('a solution works once, on any instance, however many send it at once', async () => {
    const settings = { ...newStore(), ...ON };
    const instances = [await start(settings), await start(settings)];
    const solved = await solvedAt(instances[0]);
    // Another spelling of the same solution must not count as a new one.
    const spellings = times(6, (n) =>
      encoded({ ...solved, solution: { ...solved.solution, time: n } }),
    );
    const replies = await Promise.all(
      spellings.map((captcha, n) => register(instances[n % 2], captcha)),
    );
    expect(statusesOf(replies)).toEqual([200, 400, 400, 400, 400, 400]);
  });
});

test('registering and asking for mail need a solution', async () => {
  const api = await start({ ...newEmbeddedStore(), ...ON });
  const person = await api.account();
  for (const path of [
    '/api/sessions/register',
    '/api/auth/requestPassword',
    '/api/auth/requestVerification',
    '/api/sessions/email-code',
  ]) {
    const { body } = await api.visitor().post(path, person);
    expect([path, body.code]).toEqual([path, 'CAPTCHA_REQUIRED']);
  }
  expect(await api.services.store.mail.count()).toBe(0);
  expect((await api.visitor().login(person)).status).toBe(200);
});

test('what is made up, changed or expired is refused, and bad input spends nothing', async () => {
  const api = await start({ ...newEmbeddedStore(), ...ON });
  const stranger = await start({ ...newEmbeddedStore(), ...ON });
  const solved = await solvedAt(api);
  const { challenge, solution } = solved;
  const changed = (fields) =>
    encoded({
      solution,
      challenge: { ...challenge, parameters: { ...challenge.parameters, ...fields } },
    });
  const bad = [
    '',
    'not base64',
    7,
    null,
    [],
    { challenge: 1 },
    encoded(null),
    encoded({ challenge }),
    encoded({ challenge, solution: { ...solution, counter: solution.counter + 1 } }),
    encoded({ challenge, solution: { ...solution, counter: -1 } }),
    changed({ cost: 1e9 }),
    changed({ nonce: 'ab' }),
    changed({ expiresAt: 4e9 }),
  ];
  for (const captcha of bad)
    expect((await register(api, captcha)).body.code).toBe('CAPTCHA_REQUIRED');
  expect((await register(stranger, encoded(solved))).body.code).toBe('CAPTCHA_REQUIRED');
  expect((await api.visitor().register({ captcha: encoded(solved) })).body.code).toBe(
    'INCOMPLETE_VALUES',
  );

  api.clock.advance(10 * MINUTE);
  expect((await register(api, encoded(solved))).body.code).toBe('CAPTCHA_REQUIRED');
  api.clock.advance(-10 * MINUTE);
  expect((await register(api, ` ${encoded(solved)}\n`)).status).toBe(200);
});

test('while it is off, the route does not exist and a solution is ignored', async () => {
  const api = await start(newEmbeddedStore());
  expect((await fetch(`${api.url}/api/sessions/captcha`)).status).toBe(404);
  expect((await register(api, 'anything')).status).toBe(200);
});
