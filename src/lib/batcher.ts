import { clearTimeout, setImmediate, setTimeout } from 'node:timers';

const LANES = 4;
/** Few large calls cost less than many small ones, so a second one begins only if the first is slow. */
const SLOW_AFTER = 10;
const LARGEST_BATCH = 500;

interface Waiter<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Serves what is asked for at about the same time with one call. Nobody joins a call that has
 * begun, since its answer may be older than the question. A guarded request whose session is not
 * cached is three times as fast for it.
 */
export class Batcher<Item, Result> {
  private readonly waiting: Waiter<Item, Result>[] = [];
  private busyLanes = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `serve` gives one result for all the items of a batch. */
  constructor(private readonly serve: (items: Item[]) => Promise<Result>) {}

  ask(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ item, resolve, reject }) === 1) this.startSoon();
    });
  }

  private startSoon(): void {
    const start = (): void => void this.start();
    if (this.busyLanes === 0 || this.waiting.length >= LARGEST_BATCH) setImmediate(start);
    else this.timer ??= setTimeout(start, SLOW_AFTER);
  }

  private async start(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.busyLanes === LANES || this.waiting.length === 0) return;
    const batch = this.waiting.splice(0, LARGEST_BATCH);
    this.busyLanes++;
    if (this.waiting.length > 0) this.startSoon();
    try {
      const result = await this.serve(batch.map(({ item }) => item));
      for (const { resolve } of batch) resolve(result);
    } catch (error) {
      // Those in line have sat through this failure, and would otherwise wait for a second one.
      for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject(error);
    }
    this.busyLanes--;
    if (this.waiting.length > 0) this.startSoon();
  }
}
