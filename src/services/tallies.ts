/** In seconds. */
export const LATENCY_BOUNDS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, Infinity];

/** The requests to one method of one route pattern. */
export class RouteTally {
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

/** A figure of a feature's own. A name that ends in `_total` is a count that only rises. */
export interface Measurement {
  name: string;
  help: string;
  value: number;
}

export type Measure = () => Promise<Measurement[]>;

/** Plain counts, cheap enough to keep whether or not anyone reads them. Only our own code names them. */
export class Tallies {
  readonly routes = new Map<string, RouteTally>();
  readonly signIns = new Map<string, { way: string; result: string; count: number }>();
  readonly mailFailures = { postponed: 0, refused: 0, abandoned: 0 };

  /** `measures` are asked only when the metrics are read. */
  constructor(readonly measures: Measure[] = []) {}

  route(method: string, route: string): RouteTally {
    const key = `${method} ${route}`;
    const tally = this.routes.get(key) ?? new RouteTally(method, route);
    this.routes.set(key, tally);
    return tally;
  }

  countSignIn(way: string, result: string): void {
    const key = `${way} ${result}`;
    this.signIns.set(key, { way, result, count: (this.signIns.get(key)?.count ?? 0) + 1 });
  }
}
