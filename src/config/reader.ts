import { SetupError } from '../errors';
import { SECOND } from '../lib/clock';
import { MAX_DURATION, parseDuration } from '../lib/duration';
import { PREFIX, type Environment, type SettingName } from './names';

export class SettingError extends SetupError {
  constructor(
    readonly setting: string,
    remedy: string,
  ) {
    super(`${setting} ${remedy}`);
  }
}

/** The value is never quoted, because it may be a secret. */
export const badSetting = (name: string, remedy: string): SetupError =>
  new SettingError(name, remedy);

const QUOTED = /^(["'])((?:\\.|(?!\1)[^\\])*)\1(\s+#.*)?$/s;
/** In these, a # after a space may be part of the value. */
const FREE_TEXT = /SECRET|KEY|^MAIL_FROM$|^DATA_DIR$/;

/** Reads typed settings. An empty value counts as unset. */
export class SettingReader<Name extends string = SettingName> {
  /** What the operator should hear at the start, though it stops nothing. */
  readonly warnings: string[] = [];

  constructor(private readonly environment: Environment) {}

  /** The value with nothing but its outer spaces removed. */
  raw(name: Name): string | undefined {
    const forms = [this.environment[`${PREFIX}${name}`], this.environment[name]];
    return forms.map((value) => String(value ?? '').trim()).find(Boolean);
  }

  /** Without the quotes and comments that `docker run --env-file` leaves in. */
  text(name: Name): string | undefined {
    const raw = this.raw(name) ?? '';
    const [, quote, inside] = QUOTED.exec(raw) ?? [];
    const bare = FREE_TEXT.test(name) ? raw : raw.replace(/(^|\s)#.*/s, '');
    return (quote ? inside?.replaceAll(`\\${quote}`, quote) : bare)?.trim() || undefined;
  }

  isPrefixed(name: Name): boolean {
    return Boolean(this.environment[`${PREFIX}${name}`]);
  }

  /** Separated by commas, or a JSON array for items that hold commas themselves. */
  list(name: Name, value = this.text(name) ?? ''): string[] {
    try {
      const items = value.startsWith('["') ? (JSON.parse(value) as unknown[]) : value.split(',');
      return items.map((item) => String(item).trim()).filter(Boolean);
    } catch {
      throw badSetting(name, 'must be a list such as a,b or ["a","b"]');
    }
  }

  choice<const T extends string>(name: Name, choices: readonly T[], fallback: T): T {
    const value = this.text(name)?.toLowerCase() ?? fallback;
    const choice = choices.find((known) => known === value);
    if (!choice) throw badSetting(name, `must be one of: ${choices.join(', ')}`);
    return choice;
  }

  flag(name: Name, fallback: boolean): boolean {
    const value = this.text(name);
    if (value === undefined) return fallback;
    if (/^(on|true|yes|1|open|enabled)$/i.test(value)) return true;
    if (/^(off|false|no|0|closed|disabled)$/i.test(value)) return false;
    throw badSetting(name, 'must be on or off');
  }

  integer(name: Name, fallback: number, min: number, max: number): number {
    const value = this.text(name) ?? String(fallback);
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw badSetting(name, `must be a whole number from ${min} to ${max}`);
  }

  /** In milliseconds. A bare number is refused: libraries disagree on what it means. */
  duration(name: Name, fallback: string, min = SECOND): number {
    const value = this.text(name) ?? fallback;
    const duration = value === '0' ? 0 : parseDuration(value);
    if (duration >= min && duration <= MAX_DURATION) return duration;
    throw badSetting(
      name,
      `must be a time from ${min / SECOND}s to 100y, such as 90s, 15m, 1h or 30d`,
    );
  }

  url(name: Name, protocols: string[], example: string): URL | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const url = URL.canParse(value) ? new URL(value) : undefined;
    if (url?.hostname && protocols.includes(url.protocol)) return url;
    throw badSetting(name, `must be a URL such as ${example}`);
  }
}
