// Reading and editing a JWT takes no secret and no library. That is the lab's first lesson.
export type Claims = Record<string, unknown>;

export function decodePart(token: string, index: 0 | 1): Claims {
  const base64 = (token.split('.')[index] ?? '').replaceAll('-', '+').replaceAll('_', '/');
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return JSON.parse(new TextDecoder().decode(bytes)) as Claims;
}

/** The same header and signature around an edited payload. */
export function withRole(token: string, role: string): string {
  const [header, , signature] = token.split('.');
  const bytes = new TextEncoder().encode(JSON.stringify({ ...decodePart(token, 1), role }));
  const payload = btoa(String.fromCharCode(...bytes))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');
  return [header, payload, signature].join('.');
}
