import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './programs';

export const readDoc = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');

/** The first fenced block of this language under a heading, so that tests run what readers read. */
export function blockUnder(file, heading, language) {
  const section = readDoc(file).split(`# ${heading}\n`)[1] ?? '';
  const block = section.split(`\`\`\`${language}\n`)[1]?.split('```')[0];
  if (!block) throw new Error(`${file} has no ${language} block under "${heading}"`);
  return block;
}
