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
  private offset = 0;

  now(): number {
    return Date.now() + this.offset;
  }

  align(storeTime: number, roundTrip: number): void {
    const error = storeTime - this.now();
    // A difference that the trip itself could explain is noise.
    if (Math.abs(error) > roundTrip + SECOND / 4) this.offset += error;
  }
}
