import { readFileSync } from 'node:fs';
import path from 'node:path';

/** A file of this package. It works from src/ and from dist/ alike. */
export const packageFile = (...parts: string[]): string =>
  path.join(__dirname, '..', '..', ...parts);

export function readVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string })
    .version;
}
