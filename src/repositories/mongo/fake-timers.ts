import { clearInterval, setInterval } from 'node:timers';

interface Faked {
  clock?: { runMicrotasks: () => void };
}

/**
 * The driver hands out connections in a microtask. In a host's tests, fake timers hold those
 * back until the test asks, so every call would hang. This lets them run while a call waits.
 */
export function despiteFakeTimers<Result>(call: Promise<Result>): Promise<Result> {
  const { clock } = queueMicrotask as Faked;
  if (!clock) return call;
  const timer = setInterval(() => {
    clock.runMicrotasks();
  }, 1);
  return call.finally(() => {
    clearInterval(timer);
  });
}
