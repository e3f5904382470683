import { readHostConfig } from '../../../src/library/host-config';
import { PRODUCTION } from '../../support/api';
import { newWebhookSecret } from '../../support/receiver';
import { folderWith } from '../../support/stores';
import { parseConfig } from '../../support/wiring';

const ON = { WEBHOOK_URL: 'https://app.example.com/hook', WEBHOOK_SECRET: newWebhookSecret() };
const read = (more) => parseConfig({ ...ON, ...more }).features.webhooks as { actions; keys };
const envFileOf = (settings) =>
  `${folderWith({
    '.env': Object.entries(settings)
      .map((pair) => pair.join('='))
      .join('\n'),
  })}/.env`;

test.each([
  [{ WEBHOOK_URL: 'app.example.com/hook' }, 'WEBHOOK_URL must be a URL'],
  [{ WEBHOOK_URL: 'https://ana:100%@app.example.com' }, 'WEBHOOK_URL must have %25'],
  [{ WEBHOOK_SECRET: '' }, 'WEBHOOK_URL needs WEBHOOK_SECRET'],
  [{ WEBHOOK_SECRET: 'whsec_c2hvcnQ=' }, 'at least 24 bytes'],
  [{ WEBHOOK_SECRET: ON.WEBHOOK_SECRET.slice(6) }, 'must be whsec_'],
  [{ WEBHOOK_EVENTS: 'user.deleted,user.removed' }, 'none matches "user.removed"'],
  [{ WEBHOOK_EVENTS: ',' }, 'must list an audit action'],
])('%j is refused', (settings, message) => {
  expect(() => read(settings)).toThrow(message);
});

test("events are read as people type them, a feature's too", () => {
  expect([...read({ WEBHOOK_EVENTS: '"User.Deleted key.*, logout," # ours' }).actions]).toEqual([
    'user.deleted',
    'key.added',
    'key.removed',
    'logout',
  ]);
});

test('the secrets can come from a file, one a line', () => {
  const folder = folderWith({
    secrets: `\ufeff${newWebhookSecret()}\r\n${newWebhookSecret()}\r\n`,
  });
  expect(read({ WEBHOOK_SECRET: '', WEBHOOK_SECRET_FILE: `${folder}/secrets` }).keys).toHaveLength(
    2,
  );
});

test('plain http is warned of in production', () => {
  const { warnings } = parseConfig({ ...PRODUCTION, ...ON, WEBHOOK_URL: 'http://app:3000' });
  expect(warnings.join()).toContain('WEBHOOK_URL is not https');
});

test("another program's variables switch nothing on, and stop nothing", () => {
  expect(readHostConfig({ envFile: envFileOf(ON) }).features.webhooks).toBeUndefined();
  const shared = envFileOf({ ...ON, WEBHOOK_SECRET: 'for the chat', WEBHOOK_EVENTS: 'push' });
  const { features, warnings } = readHostConfig({ envFile: shared }, true);
  expect(features.webhooks).toBeUndefined();
  expect(warnings.join()).toContain('WEBHOOK_URL needs WEBHOOK_SECRET');
});
