import { SetupError } from '../errors';
import { DAY, HOUR, MINUTE, SECOND } from '../lib/clock';
import type { Environment, SettingName } from './names';

const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(y|years?)$/, 365 * DAY],
];

/** The value is never quoted, because it may be a secret. */
export const badSetting = (name: SettingName, remedy: string): SetupError =>
  new SetupError(`${name} ${remedy}`);

/** Reads typed settings. An empty value counts as unset. */
export class SettingReader {
  constructor(private readonly environment: Environment) {}

  text(name: SettingName): string | undefined {
    return String(this.environment[name] ?? '').trim() || undefined;
  }

  /** Separated by commas, or a JSON array for items that hold commas themselves. */
  list(name: SettingName): string[] {
    const value = this.text(name) ?? '';
    try {
      const items = value.startsWith('["') ? (JSON.parse(value) as unknown[]) : value.split(',');
      return items.map((item) => String(item).trim()).filter(Boolean);
    } catch {
      throw badSetting(name, 'must be a list such as a,b or ["a","b"]');
    }
  }

  choice<const T extends string>(name: SettingName, choices: readonly T[], fallback: T): T {
    const value = this.text(name)?.toLowerCase() ?? fallback;
    const choice = choices.find((known) => known === value);
    if (!choice) throw badSetting(name, `must be one of: ${choices.join(', ')}`);
    return choice;
  }

  flag(name: SettingName, fallback: boolean): boolean {
    const value = this.text(name);
    if (value === undefined) return fallback;
    if (/^(on|true|yes|1)$/i.test(value)) return true;
    if (/^(off|false|no|0)$/i.test(value)) return false;
    throw badSetting(name, 'must be on or off');
  }

  integer(name: SettingName, fallback: number, min: number, max: number): number {
    const value = this.text(name) ?? String(fallback);
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw badSetting(name, `must be a whole number from ${min} to ${max}`);
  }

  /** In milliseconds. A bare number is refused: libraries disagree on what it means. */
  duration(name: SettingName, fallback: string, min = SECOND): number {
    const value = (this.text(name) ?? fallback).toLowerCase();
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/.exec(value) ?? [];
    const size = UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN;
    const duration = value === '0' ? 0 : Math.round((Number(amount) * size) / SECOND) * SECOND;
    if (duration >= min && duration <= 100 * 365 * DAY) return duration;
    throw badSetting(
      name,
      `must be a time from ${min / SECOND}s to 100y, such as 90s, 15m, 1h or 30d`,
    );
  }

  url(name: SettingName, protocols: string[], example: string): URL | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const url = URL.canParse(value) ? new URL(value) : undefined;
    if (url?.hostname && protocols.includes(url.protocol)) return url;
    throw badSetting(name, `must be a URL such as ${example}`);
  }
}
