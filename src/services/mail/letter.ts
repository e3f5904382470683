import { siteOf, type WebConfig } from '../../config/web';
import { inkOn, readableOn, toHex, WHITE } from '../../lib/colors';
import type { Language } from '../../models/records';

/** A paragraph, a link with the words on its button, or a code to type. All of it stays text. */
export type Block = string | { link: string; label: string } | { code: string };

export interface Content {
  subject: string;
  body: Block[];
}

/** What a mail says. Its text and its HTML are both made from this. */
export interface Letter extends Content {
  to: string;
  purpose: string;
  language: Language;
}

export interface Mail extends Omit<Letter, 'body'> {
  text: string;
  html: string;
  link?: string;
  code?: string;
}

const OWN_COLOR = [150, 72, 11];

const textOf = (block: Block): string =>
  typeof block === 'string' ? block : 'link' in block ? block.link : block.code;

async function htmlOf(letter: Letter, web: WebConfig): Promise<string> {
  const { Eta } = await import('eta');
  const { name, logo, color = OWN_COLOR } = web.brand;
  return new Eta({ views: __dirname }).render('letter', {
    ...letter,
    name,
    logo: logo && new URL(logo, siteOf(web)).href,
    button: toHex(color),
    onButton: toHex(inkOn(color)),
    accent: toHex(readableOn(WHITE, color)),
  });
}

/** Writes a letter out in the host's name and look. */
export async function compose(letter: Letter, web: WebConfig): Promise<Mail> {
  const { body, subject, ...envelope } = letter;
  const { name } = web.brand;
  const mail: Mail = {
    ...envelope,
    subject: name ? `${subject} · ${name}` : subject,
    text: `${[...body.map(textOf), ...(name ? [name] : [])].join('\n\n')}\n`,
    html: await htmlOf(letter, web),
  };
  for (const block of body) {
    if (typeof block === 'string') continue;
    if ('link' in block) mail.link ??= block.link;
    else mail.code ??= block.code;
  }
  return mail;
}
