const HERE = 'http://here.invalid';

/** A local path, or an address on an origin that we trust. */
export function returnAddress(
  wanted: unknown,
  isTrustedOrigin: (origin: string) => boolean,
): string | undefined {
  const url =
    typeof wanted === 'string' && /^https?:/.test(wanted) && URL.canParse(wanted)
      ? new URL(wanted)
      : undefined;
  return url && !url.username && !url.password && isTrustedOrigin(url.origin)
    ? url.href
    : localPath(wanted);
}

/** The path to return to after login, unless it could lead to another site. */
export function localPath(wanted: unknown): string | undefined {
  if (typeof wanted !== 'string' || !wanted.startsWith('/') || !URL.canParse(wanted, HERE)) {
    return undefined;
  }
  // Parsed as a browser would, since "/\evil.example" and "/.//evil.example" both look local.
  const { origin, pathname, search, hash } = new URL(wanted, HERE);
  return origin === HERE && !pathname.startsWith('//') ? pathname + search + hash : undefined;
}

/** After a #, it goes to the end, where a front end's own router looks for it. */
export const withParameter = (page: string, name: string, value: string): string =>
  `${page}${page.slice(page.indexOf('#') + 1).includes('?') ? '&' : '?'}${name}=${encodeURIComponent(value)}`;
