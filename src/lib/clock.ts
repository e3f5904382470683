export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const toSeconds = (milliseconds: number): number => Math.floor(milliseconds / SECOND);

/** The store's time, so that instances agree on lifetimes even when their own clocks differ. */
export class StoreClock implements Clock {
  private wallOffset = 0;
  private monotonicOffset = Date.now() - performance.now();

  /** The later of two clocks: one can be set back, and the other can stop in a suspend. */
  now(): number {
    const monotonic = Math.floor(performance.now() + this.monotonicOffset);
    return Math.max(Date.now() + this.wallOffset, monotonic);
  }

  align(storeTime: number, roundTrip: number): void {
    // A difference that the trip itself could explain is noise.
    if (Math.abs(storeTime - this.now()) <= roundTrip + SECOND / 4) return;
    this.wallOffset = storeTime - Date.now();
    this.monotonicOffset = storeTime - performance.now();
  }
}
