import { once } from 'node:events';
import { createServer } from 'node:net';
import { closingAfterEach } from '../../support/api';
import { withTotp } from '../../support/factors';
import { startHost } from '../../support/host';
import { runToEnd, startServer } from '../../support/processes';
import { pipInstall } from '../../support/programs';
import { describeWith, newEmbeddedStore } from '../../support/stores';
import { signUp, Visitor } from '../../support/visitor';
import { freePort } from '../../support/waiting';
import { parseConfig } from '../../support/wiring';

const [serve, host] = [closingAfterEach(startServer), closingAfterEach(startHost)];
const mount = (app, auth) => app.use(auth.router).get('/metrics', (_req, res) => res.send('host'));

const PARSE = `
import json, sys
from prometheus_client.parser import text_string_to_metric_families as parse
print(json.dumps({" ".join([s.name, *map(s.labels.get, sorted(s.labels))]): s.value
  for family in parse(sys.stdin.read()) for s in family.samples if family.type != "unknown"}))
`;

describeWith('PYTHON')("read by Prometheus's own Python parser", () => {
  test('they count by pattern, way and result, and hold nothing that anyone typed', async () => {
    const METRICS_PORT = await freePort();
    const server = await serve({ ...newEmbeddedStore(), METRICS_PORT });
    const ana = await signUp(server);
    await ana.current();
    await ana.current();
    await ana.get('/api/users/typed-id?search=typed');
    await ana.get('/typed-path');
    await new Visitor(server).login({ email: 'typed@example.com', password: 'typed password' });
    await withTotp(ana);
    await new Visitor(server).login(ana.person);

    const reply = await fetch(`http://127.0.0.1:${METRICS_PORT}/metrics`);
    const input = await reply.text();
    const PYTHONPATH = pipInstall('prometheus', 'prometheus-client>=0.20,<1');
    const { output } = await runToEnd(
      [process.env.TEST_PYTHON, '-c', PARSE],
      { PYTHONPATH },
      { input },
    );
    const samples = JSON.parse(output);
    expect(samples).toMatchObject({
      'galleta_http_requests_total GET /api/sessions/current 200': 2,
      'galleta_http_requests_total GET /api/users/:uid 403': 1,
      'galleta_http_requests_total OTHER (no such route) 404': 1,
      'galleta_http_request_duration_seconds_bucket +Inf POST /api/sessions/login': 3,
      'galleta_http_request_duration_seconds_count POST /api/sessions/login': 3,
      'galleta_sign_ins_total succeeded password': 1,
      'galleta_sign_ins_total failed password': 1,
      'galleta_sign_ins_total second_factor_required password': 1,
      galleta_hash_queue_waiting: 0,
      galleta_mail_waiting: expect.any(Number),
    });
    for (const name of [
      'session_lookups_total hit',
      'session_lookups_total miss',
      'poll_age_seconds',
    ])
      expect(samples[`galleta_${name}`]).toBeGreaterThan(0);
    expect(input).not.toMatch(/typed|example\.com/);
    expect(reply.headers.get('content-type')).toContain('version=0.0.4');
    expect((await ana.get('/metrics')).status).toBe(404);
  });
});

test('they are off by default, and on loopback even when the service is not', () => {
  expect(parseConfig({ HOST: '0.0.0.0' }).features.metrics).toEqual({ port: 0, host: '127.0.0.1' });
});

test('a port that another program has is reported, and the service starts', async () => {
  const METRICS_PORT = await freePort();
  const other = createServer().listen(METRICS_PORT, '127.0.0.1');
  await once(other, 'listening');
  const server = await serve({ ...newEmbeddedStore(), METRICS_PORT }).finally(() => other.close());
  expect(server.output).toContain('No metrics are served (see METRICS_PORT');
});

test('a host reads its own instance’s text, also in an outage, and keeps its /metrics', async () => {
  const METRICS_PORT = await freePort();
  const first = await host({ ...newEmbeddedStore(), METRICS_PORT }, mount);
  const second = await host(newEmbeddedStore(), mount);
  const ana = await signUp(first);
  const served = await (await fetch(`http://127.0.0.1:${METRICS_PORT}/metrics`)).text();
  expect((await ana.get('/metrics')).text).toBe('host');
  expect(await second.auth.metrics()).not.toContain('way="password"');
  await first.auth.close();
  for (const text of [served, await first.auth.metrics()])
    expect(text).toContain('galleta_sign_ins_total{way="password",result="succeeded"} 1');
  await expect(fetch(`http://127.0.0.1:${METRICS_PORT}/metrics`)).rejects.toThrow();
});
