import fs from 'node:fs';
import path from 'node:path';
import { reportMetrics } from '../../../src/features/metrics/report';
import { closingAfterEach, startApi } from '../../support/api';
import { blockUnder } from '../../support/docs';
import { withTotp } from '../../support/factors';
import { runToEnd } from '../../support/processes';
import { startSmtp } from '../../support/smtp';
import { describeWith, newEmbeddedStore, scratchFolder } from '../../support/stores';
import { eventually } from '../../support/waiting';

const [start, startMail] = [startApi, startSmtp].map(closingAfterEach);
const RULES = blockUnder('docs/deployment.md', 'Metrics', 'yaml');
const ALERTS = [...RULES.matchAll(/alert: (\w+)/g)].map(([, name]) => name);

async function scrape({ services }) {
  const lines = (await reportMetrics(services)).matchAll(/^(galleta_.*) (\S+)$/gm);
  return Object.fromEntries([...lines].map(([, series, value]) => [series, Number(value)]));
}

/** Plays real scrapes to Prometheus, as if what happened between them went on every 15 seconds. */
async function expectFiring(before, after, firing, { steps = 80 } = {}) {
  const input_series = Object.entries(after).map(([series, value]) => {
    const first = before[series] ?? 0;
    const rise = series.includes('_total') ? value - first : 0;
    const held = rise ? `${first}+${rise}x${steps}` : `${first} ${value}+0x${steps - 1}`;
    // After its steps, a gauge goes back to what it was.
    const last = series.includes('_total') ? first + rise * steps : first;
    return { series, values: `${held} ${last}+0x80` };
  });
  const promql_expr_test = [
    {
      expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
      eval_time: '18m',
      exp_samples: firing.map((name) => ({ labels: `{alertname="${name}"}`, value: 1 })),
    },
  ];
  const cwd = scratchFolder();
  const tests = [{ interval: '15s', input_series, promql_expr_test }];
  fs.writeFileSync(
    path.join(cwd, 'rules.yml'),
    `groups:\n- name: galleta\n  rules:\n${RULES.replace(/^/gm, '  ')}`,
  );
  fs.writeFileSync(
    path.join(cwd, 'test.yml'),
    JSON.stringify({ rule_files: ['rules.yml'], tests }),
  );
  const result = await runToEnd(
    [process.env.TEST_PROMTOOL, 'test', 'rules', 'test.yml'],
    {},
    { cwd },
  );
  expect(result).toMatchObject({ code: 0, output: expect.stringContaining('SUCCESS') });
}

async function guess(api, email, times) {
  for (let done = 0; done < times; done++)
    await api.visitor().login({ email, password: 'a wrong guess' });
}

test('codes past the limit are counted as throttled', async () => {
  const api = await start(newEmbeddedStore());
  const ana = await api.signedIn();
  await withTotp(ana);
  for (let done = 0; done < 12; done++)
    await api.visitor().post('/api/auth/login', { ...ana.person, code: '000000' });
  expect(await scrape(api)).toMatchObject({
    'galleta_sign_ins_total{way="code",result="failed"}': 10,
    'galleta_sign_ins_total{way="code",result="throttled"}': 2,
  });
});

describeWith('PROMTOOL')('the alerts in docs/deployment.md', () => {
  test('are the three that are tested here', () => {
    expect(ALERTS).toEqual([
      'GalletaLostItsStore',
      'GalletaIsBeingGuessedAt',
      'GalletaMailIsStuck',
    ]);
  });

  test('none fires for sign-ins and a few slips', async () => {
    const api = await start(newEmbeddedStore());
    const before = await scrape(api);
    await guess(api, (await api.signedIn()).person.email, 3);
    await expectFiring(before, await scrape(api), []);
  });

  test('guessing at one account from one address fires, though every try is throttled', async () => {
    const api = await start(newEmbeddedStore());
    const { email } = await api.account();
    await guess(api, email, 10);
    const before = await scrape(api);
    await guess(api, email, 20);
    const after = await scrape(api);
    expect(after).toMatchObject({
      'galleta_sign_ins_total{way="password",result="failed"}': 10,
      'galleta_sign_ins_total{way="password",result="throttled"}': 20,
    });
    await expectFiring(before, after, ['GalletaIsBeingGuessedAt']);
  });

  test('a wrong SMTP password fires, unless it is soon mended', async () => {
    const smtp = Object.assign(await startMail(), { replies: { AUTH: '535 Wrong password' } });
    const api = await start({
      ...newEmbeddedStore(),
      SMTP_URL: `smtp://ana:wrong@127.0.0.1:${smtp.port}`,
    });
    const before = await scrape(api);
    await api.visitor().post('/api/auth/requestPassword', await api.account());
    await api.services.background.close();
    const after = await scrape(api);
    expect(after['galleta_mail_failures_total{result="postponed"}']).toBeGreaterThan(0);
    await expectFiring(before, after, ['GalletaMailIsStuck']);
    await expectFiring(before, after, [], { steps: 40 });
  });

  test('a store that does not answer fires, unless it is soon back', async () => {
    const api = await start(newEmbeddedStore());
    const before = await scrape(api);
    jest.spyOn(api.services.store.changes, 'readAfter').mockRejectedValue(new Error('Gone'));
    const after = await eventually(async () => {
      const samples = await scrape(api);
      expect(samples.galleta_poll_age_seconds).toBeGreaterThan(5);
      return samples;
    });
    await expectFiring(before, after, ['GalletaLostItsStore']);
    await expectFiring(before, after, [], { steps: 2 });
  });
});
