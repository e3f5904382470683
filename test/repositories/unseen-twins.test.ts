import { DatabaseSync } from '@photostructure/sqlite';
import { embeddedFileIn } from '../../src/repositories/open-store';
import { closingAfterEach, startApi } from '../support/api';
import { restore } from '../support/old-stores';
import { newEmbeddedStore } from '../support/stores';
import { PASSWORD } from '../support/visitor';

const start = closingAfterEach(startApi);

test('format 2 names are found as they are typed, and logins with unseen characters still open', async () => {
  const settings = await restore(2, newEmbeddedStore());
  const db = new DatabaseSync(embeddedFileIn(settings.DATA_DIR));
  const rename = db.prepare(
    'UPDATE users SET username = ?1, usernameKey = ?1, searchText = ?1 WHERE first_name = ?2',
  );
  for (const row of [
    ['dora', 'Dora'],
    ['do\u200bra', 'Gil'],
    ['łu\u00adcja', 'Eva'],
  ])
    rename.run(...row);
  db.close();

  const api = await start(settings);
  async function whoIs(username) {
    const visitor = api.visitor();
    await visitor.post('/api/sessions/login', { username, password: PASSWORD });
    expect((await visitor.put('/api/users/me', { phone: '555' })).status).toBe(200);
    return (await visitor.get('/api/users/me')).body.payload.first_name;
  }
  const found = await api.services.store.users.list({ words: ['lucja'], limit: 5 });
  expect(found.map(({ first_name }) => first_name)).toEqual(['Eva']);
  const names = await Promise.all(['dora', 'do\u200bra', 'łucja', 'łu\u00adcja'].map(whoIs));
  expect(names).toEqual(['Dora', 'Gil', 'Eva', 'Eva']);
});
