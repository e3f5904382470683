import { USER_DEFAULTS } from '../../src/models/records';
import { openSqliteStore } from '../../src/repositories/sqlite';
import { connect } from '../../src/repositories/sqlite/database';
import { scratchFolder } from '../support/stores';
import { sleep } from '../support/waiting';

const ana = { ...USER_DEFAULTS, id: 'a'.repeat(24), email: 'ana@example.com' };

// The driver reports a lock in a different way for each kind of statement.
test.each([
  ['a plain write', ({ users }) => users.insert({ ...ana, id: 'b', email: 'b' }), undefined],
  ['a transaction', ({ users }) => users.delete(ana.id), true],
  ['counting a PIN', ({ users }) => users.countPinAttempt(ana.id, false, 5), 1],
  [
    'counting a guess',
    ({ counters }) => counters.increment('key', 0, 10),
    { key: 'key', count: 1, expiresAt: 10 },
  ],
])('%s waits while another connection holds the lock', async (_kind, write, result) => {
  const file = `${scratchFolder()}/store.db`;
  const store = await openSqliteStore(file);
  await store.users.insert(ana);
  const other = connect(file);
  other.exec('BEGIN IMMEDIATE');

  const [written] = await Promise.all([write(store), sleep(50).then(() => other.close())]);
  expect(written).toEqual(result);
  await store.close();
});
