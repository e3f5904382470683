import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { storedSecret } from '../../src/config/stored-secret';
import { embeddedFileIn } from '../../src/repositories/open-store';
import { openSqliteStore } from '../../src/repositories/sqlite';
import { Mailer } from '../../src/services/mail/mailer';
import { scratchFolder } from '../support/stores';

const addedByGit = (cwd) =>
  execSync('git init -q && git add . && git ls-files', { cwd, encoding: 'utf8', stdio: 'pipe' });

describe.each(
  Object.entries({
    'a secret': (folder) => storedSecret(path.join(folder, 'jwt-secret'), 'JWT_SECRET'),
    'the database': async (folder) => (await openSqliteStore(embeddedFileIn(folder))).close(),
    'a mail': (folder) =>
      new Mailer(
        { from: 'a@example.com', outbox: path.join(folder, 'outbox') },
        { brand: {} },
        { info: jest.fn() },
      ).send({ to: 'b@example.com', subject: 'Hi', body: ['A link'] }),
  }),
)('when %s comes first', (_name, write) => {
  test('a new data folder ignores itself, and nothing beside it', async () => {
    const host = scratchFolder();
    await write(path.join(host, 'var', 'data'));
    fs.writeFileSync(path.join(host, 'var', 'own.txt'), '');
    expect(fs.readdirSync(path.join(host, 'var', 'data')).length).toBeGreaterThan(1);
    expect(addedByGit(host)).toBe('var/own.txt\n');
  });

  test('a folder of the host’s is left alone', async () => {
    const host = scratchFolder();
    await write(host);
    expect(fs.readdirSync(host)).not.toContain('.gitignore');
  });
});
