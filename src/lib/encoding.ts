/** The Unicode encoding that the first bytes of a file or body announce, if any. */
export function markedEncodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  // With no byte-order mark, UTF-16 still shows in the zero half of an ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

/** As UTF-8, unless the first bytes announce UTF-16. */
export const decodeText = (bytes: Uint8Array): string =>
  new TextDecoder(markedEncodingOf(bytes)).decode(bytes);
