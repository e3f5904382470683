import { MILLISECONDS_FROM, type Claims } from './token.mjs';

const TIME_CLAIMS = ['iat', 'nbf', 'exp', 'auth_time', 'updated_at'];
const UNITS = {
  year: 31_557_600,
  month: 2_629_800,
  day: 86_400,
  hour: 3600,
  minute: 60,
  second: 1,
};

export interface ClaimLine {
  name: string;
  json: string;
  /** For a time, as a server would read it. */
  inWords?: string;
  meaning: string;
}

function timeInWords(seconds: number, language: string): string | undefined {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) return undefined;
  const ahead = seconds - Date.now() / 1000;
  const [unit, size] = Object.entries(UNITS).find(([, each]) => Math.abs(ahead) >= each) ?? [
    'second',
    1,
  ];
  const relative = new Intl.RelativeTimeFormat(language).format(
    Math.round(ahead / size),
    unit as keyof typeof UNITS,
  );
  if (seconds >= MILLISECONDS_FROM) return relative;
  return `${relative}, ${date.toLocaleString(language, { dateStyle: 'long', timeStyle: 'long' })}`;
}

/** `meanings` is by claim, with `other` for the rest. */
export function explainClaims(
  claims: Claims,
  meanings: Record<string, string>,
  language: string,
): ClaimLine[] {
  return Object.entries(claims).map(([name, value]) => ({
    name,
    json: JSON.stringify(value),
    inWords:
      TIME_CLAIMS.includes(name) && typeof value === 'number'
        ? timeInWords(value, language)
        : undefined,
    meaning: meanings[Object.hasOwn(meanings, name) ? name : 'other'] ?? '',
  }));
}
