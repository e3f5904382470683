import { clearInterval, setInterval } from 'node:timers';

const TICK = 100;

/**
 * Calls `whenOver` once the process has been awake for this long. `clearInterval` cancels it.
 * It counts ticks, not the clock: a serverless host freezes the process between requests, and
 * nobody can be blamed for not answering during that time.
 */
export function afterAwake(milliseconds: number, whenOver: () => void): NodeJS.Timeout {
  let left = milliseconds;
  const timer = setInterval(() => {
    left -= TICK;
    if (left > 0) return;
    clearInterval(timer);
    whenOver();
  }, TICK);
  return timer;
}

/** Settles as `work` does, or as `whenLate` does if that takes too long. The work goes on. */
export async function withDeadline<T>(
  work: Promise<T>,
  milliseconds: number,
  whenLate: () => T,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<void>((resolve) => {
    timer = afterAwake(milliseconds, resolve);
  });
  try {
    return await Promise.race([work, late.then(whenLate)]);
  } finally {
    clearInterval(timer);
  }
}

export async function waitAtMost(work: Promise<unknown>, milliseconds: number): Promise<void> {
  await withDeadline(work, milliseconds, () => undefined);
}
