/** In seconds. */
export const LATENCY_BOUNDS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, Infinity];

/** The requests to one method of one route pattern. */
export class RouteMetrics {
  readonly byStatus = new Map<number, number>();
  /** One count for each of `LATENCY_BOUNDS`. */
  readonly byLatency = LATENCY_BOUNDS.map(() => 0);
  seconds = 0;

  constructor(
    readonly method: string,
    readonly route: string,
  ) {}

  add(status: number, seconds: number): void {
    const bucket = LATENCY_BOUNDS.findIndex((bound) => seconds <= bound);
    this.byStatus.set(status, (this.byStatus.get(status) ?? 0) + 1);
    this.byLatency[bucket] = (this.byLatency[bucket] ?? 0) + 1;
    this.seconds += seconds;
  }
}

/** Plain counts, cheap enough to keep whether or not anyone reads them. Only our own code names them. */
export class Metrics {
  readonly routes = new Map<string, RouteMetrics>();
  readonly signIns = new Map<string, { method: string; result: string; count: number }>();
  readonly mailFailures = { postponed: 0, refused: 0, abandoned: 0 };
  readonly webhooks = { failures: 0, dropped: 0 };

  route(method: string, route: string): RouteMetrics {
    const key = `${method} ${route}`;
    const counts = this.routes.get(key) ?? new RouteMetrics(method, route);
    this.routes.set(key, counts);
    return counts;
  }

  countSignIn(method: string, result: string): void {
    const key = `${method} ${result}`;
    this.signIns.set(key, { method, result, count: (this.signIns.get(key)?.count ?? 0) + 1 });
  }
}
