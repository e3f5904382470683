import { DAY, HOUR, MINUTE, SECOND } from './clock';

const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(y|years?)$/, 365 * DAY],
];

export const MAX_DURATION = 100 * 365 * DAY;

/** Milliseconds, rounded to seconds, from text such as "15m". NaN without a known unit. */
export function parseDuration(text: string): number {
  const [, amount, unit = ''] =
    /^(\d+(?:\.\d+)?)\s*([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const size = UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN;
  return Math.round((Number(amount) * size) / SECOND) * SECOND;
}
