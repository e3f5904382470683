import { closeSync, openSync, readSync } from 'node:fs';
import { propertyOf } from '../errors';
import { decodeText } from '../lib/encoding';

const MAX_BYTES = 64 * 1024;

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder',
  EACCES: 'this user may not read',
};

/** A pipe or a device has no size to ask for. */
function readStart(file: string, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(file, 'r');
  try {
    let filled = 0;
    for (;;) {
      const count = readSync(descriptor, bytes, filled, length - filled, null);
      filled += count;
      if (count === 0 || filled === length) return bytes.subarray(0, filled);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A fault never holds the path, which may be the secret itself, put under the wrong name. */
export function readSecretFile(file: string): { text: string } | { fault: string } {
  let bytes: Buffer;
  try {
    bytes = readStart(file, MAX_BYTES + 1);
  } catch (error) {
    const code = String(propertyOf(error, 'code'));
    return { fault: REASONS[code] ?? `cannot be read (${code})` };
  }
  if (bytes.length > MAX_BYTES) return { fault: 'is larger than 64 KiB' };

  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  // Random bytes read as text would lose most of their randomness.
  if (/\ufffd|[^\P{Cc}\t\n]/u.test(text)) return { fault: 'is not UTF-8 or UTF-16 text' };
  return { text: text.trim() };
}
