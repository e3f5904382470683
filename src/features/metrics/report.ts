import { SECOND } from '../../lib/clock';
import { withDeadline } from '../../lib/deadline';
import type { Parts } from '../../parts';
import { LATENCY_BOUNDS, type RouteTally } from '../../services/tallies';

type Sources = Pick<Parts, 'tallies' | 'feed' | 'store' | 'signedIn' | 'signingIn'>;

interface Sample {
  value: number;
  labels?: Record<string, string | number>;
  metricName?: string;
}

const family = (name: string, type: string, help: string, samples: Sample[]): object => ({
  name: `galleta_${name}`,
  type,
  help,
  values: samples.map((sample) => ({ labels: {}, ...sample })),
  aggregator: 'first',
});

const gauge = (name: string, help: string, value: number | undefined): object =>
  family(name, 'gauge', help, value === undefined ? [] : [{ value }]);

function latencySamples({ method, route, byLatency, seconds }: RouteTally): Sample[] {
  const name = 'galleta_http_request_duration_seconds';
  let count = 0;
  const buckets = LATENCY_BOUNDS.map((bound, index) => ({
    metricName: `${name}_bucket`,
    labels: { method, route, le: bound === Infinity ? '+Inf' : bound },
    value: (count += byLatency[index] ?? 0),
  }));
  return [
    ...buckets,
    { metricName: `${name}_sum`, labels: { method, route }, value: seconds },
    { metricName: `${name}_count`, labels: { method, route }, value: count },
  ];
}

/** An outage is when metrics matter most, so they do not wait for the store. */
const ifPrompt = <Result>(reading: Promise<Result>): Promise<Result | undefined> =>
  withDeadline<Result | undefined>(reading, SECOND / 2, () => undefined).catch(() => undefined);

/** One instance's metrics, in Prometheus's text format. */
export async function reportMetrics(sources: Sources): Promise<string> {
  const { tallies, feed } = sources;
  const { authenticator } = sources.signedIn;
  const { hasher } = sources.signingIn;
  // Loaded here, so that an instance which nobody watches does not pay for it.
  const [{ AggregatorRegistry }, mail, measured] = await Promise.all([
    import('prom-client'),
    ifPrompt(sources.store.mail.count()),
    Promise.all(tallies.measures.map((measure) => ifPrompt(measure()))),
  ]);
  const routes = [...tallies.routes.values()].filter(({ byStatus }) => byStatus.size > 0);
  const requests = routes.flatMap(({ method, route, byStatus }) =>
    [...byStatus].map(([status, value]) => ({ labels: { method, route, status }, value })),
  );
  const signIns = [...tallies.signIns.values()].map(({ count, ...labels }) => ({
    labels,
    value: count,
  }));
  const families = [
    family('http_requests_total', 'counter', 'Requests answered', requests),
    family(
      'http_request_duration_seconds',
      'histogram',
      'Time to answer',
      routes.flatMap(latencySamples),
    ),
    family('sign_ins_total', 'counter', 'Attempts to sign in', signIns),
    family('session_lookups_total', 'counter', 'Sessions found in memory, or read from the store', [
      { labels: { result: 'hit' }, value: authenticator.lookups.hits },
      { labels: { result: 'miss' }, value: authenticator.lookups.misses },
    ]),
    gauge('sessions_remembered', 'Sessions in memory', authenticator.memory.size),
    gauge('hash_queue_waiting', 'Passwords waiting to be hashed', hasher.queue.waiting),
    gauge('poll_age_seconds', 'Time since the last good poll for changes', feed.age / SECOND),
    family(
      'mail_failures_total',
      'counter',
      'Tries to send a mail that failed',
      Object.entries(tallies.mailFailures).map(([result, value]) => ({
        labels: { result },
        value,
      })),
    ),
    gauge('mail_waiting', 'Mail not yet sent, by all instances', mail),
    ...measured
      .flatMap((each) => each ?? [])
      .map(({ name, help, value }) =>
        family(name, name.endsWith('_total') ? 'counter' : 'gauge', help, [{ value }]),
      ),
  ];
  return AggregatorRegistry.aggregate([families]).metrics();
}
