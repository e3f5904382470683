// What a hook may see of a request. Hooks get logged, so nothing here opens an account.
import type { IncomingHttpHeaders } from 'node:http';

export interface HookRequest {
  /** The client's network address, read as `TRUST_PROXY` says. */
  address: string;
  userAgent: string;
  /** Without `cookie` and `authorization`. */
  headers: IncomingHttpHeaders;
  /** As it was sent, without passwords, PINs, codes and Galleta's tokens. */
  body: Record<string, unknown>;
}

const SECRET_HEADERS = ['cookie', 'authorization', 'proxy-authorization'];

/** A header of these holds a URL, whose query may be that of a mailed link. */
const URL_HEADERS = /^referer$|-ur[il]$/;

const SECRET_NAME =
  /passw|^(pin|code|emailCode|token|id_token|refreshToken|invitation|credential|state)$/i;

const MAX_DEPTH = 10;

/** It also drops a secret that is repeated under another name, as in a "confirm" field. */
function withoutSecrets(value: unknown, secrets: unknown[], depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth === MAX_DEPTH) return undefined;
  const kept = Object.entries(value)
    .filter(([name, inner]) => !SECRET_NAME.test(name) && !secrets.includes(inner))
    .map(([name, inner]) => [name, withoutSecrets(inner, secrets, depth + 1)] as const);
  return Array.isArray(value) ? kept.map(([, inner]) => inner) : Object.fromEntries(kept);
}

export function toHookRequest({ address, userAgent, headers, body }: HookRequest): HookRequest {
  const shownHeaders = Object.entries(headers)
    .filter(([name]) => !SECRET_HEADERS.includes(name))
    .map(
      ([name, value]) =>
        [name, URL_HEADERS.test(name) ? String(value).split('?')[0] : value] as const,
    );
  const secrets = Object.entries(body).flatMap(([name, value]) =>
    SECRET_NAME.test(name) && value ? [value] : [],
  );
  return {
    address,
    userAgent,
    headers: Object.fromEntries(shownHeaders),
    body: withoutSecrets(body, secrets) as HookRequest['body'],
  };
}
