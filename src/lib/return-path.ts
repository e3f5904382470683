const HERE = 'http://here.invalid';

/** The path to return to after login, unless it could lead to another site. */
export function localPath(wanted: unknown): string | undefined {
  if (typeof wanted !== 'string' || !wanted.startsWith('/') || !URL.canParse(wanted, HERE)) {
    return undefined;
  }
  // Parsed as a browser would, since "/\evil.example" and "/.//evil.example" both look local.
  const { origin, pathname, search, hash } = new URL(wanted, HERE);
  return origin === HERE && !pathname.startsWith('//') ? pathname + search + hash : undefined;
}
