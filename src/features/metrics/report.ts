import type { Services } from '../../container';
import { SECOND } from '../../lib/clock';
import { withDeadline } from '../../lib/deadline';
import { ageOfOldest, type Backlog } from '../../repositories/store';
import { LATENCY_BOUNDS, type RouteMetrics } from '../../services/metrics';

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

function latencySamples({ method, route, byLatency, seconds }: RouteMetrics): Sample[] {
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
const unlessSlow = <Result>(reading: Promise<Result>): Promise<Result | undefined> =>
  withDeadline<Result | undefined>(reading, SECOND / 2, () => undefined).catch(() => undefined);

function webhookFamilies({ metrics, clock }: Services, backlog: Backlog | undefined): object[] {
  const counter = (name: string, help: string, value: number): object =>
    family(name, 'counter', help, [{ value }]);
  const gauges = backlog && [
    gauge('webhooks_waiting', 'Webhooks not yet delivered, by all instances', backlog.waiting),
    gauge('webhooks_abandoned', 'Webhooks that are past their last try', backlog.abandoned),
    gauge(
      'webhooks_oldest_seconds',
      'Age of the oldest waiting webhook',
      ageOfOldest(backlog, clock.now()) / SECOND,
    ),
  ];
  return [
    ...(gauges ?? []),
    counter('webhook_failures_total', 'Tries that failed', metrics.webhooks.failures),
    counter('webhooks_dropped_total', 'Webhooks lost for want of room', metrics.webhooks.dropped),
  ];
}

/** One instance's metrics, in Prometheus's text format. */
export async function reportMetrics(services: Services): Promise<string> {
  const { metrics, feed, authenticator, hasher, store, config } = services;
  const hasWebhooks = Boolean(config.features.webhooks);
  // Loaded here, so that an instance which nobody watches does not pay for it.
  const [{ AggregatorRegistry }, mail, backlog] = await Promise.all([
    import('prom-client'),
    unlessSlow(store.mail.count()),
    hasWebhooks ? unlessSlow(store.deliveries.findBacklog()) : undefined,
  ]);
  const routes = [...metrics.routes.values()].filter(({ byStatus }) => byStatus.size > 0);
  const requests = routes.flatMap(({ method, route, byStatus }) =>
    [...byStatus].map(([status, value]) => ({ labels: { method, route, status }, value })),
  );
  const signIns = [...metrics.signIns.values()].map(({ method, result, count }) => ({
    labels: { way: method, result },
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
    gauge('sessions_remembered', 'Sessions in memory', authenticator.cache.size),
    gauge('hash_queue_waiting', 'Passwords waiting to be hashed', hasher.queue.waiting),
    gauge('poll_age_seconds', 'Time since the last good poll for changes', feed.age / SECOND),
    family(
      'mail_failures_total',
      'counter',
      'Tries to send a mail that failed',
      Object.entries(metrics.mailFailures).map(([result, value]) => ({
        labels: { result },
        value,
      })),
    ),
    gauge('mail_waiting', 'Mail not yet sent, by all instances', mail),
    ...(hasWebhooks ? webhookFamilies(services, backlog) : []),
  ];
  return AggregatorRegistry.aggregate([families]).metrics();
}
