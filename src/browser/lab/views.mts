import { badge, el, type Child } from '../ui/dom.mjs';
import { t } from '../ui/texts.mjs';
import { decodePart, type Claims } from './jwt.mjs';

const PARTS = ['header', 'payload', 'signature'];
/** The safe token tells the name too, so these are the fields that only the unsafe one gives away. */
const LEAKED = ['password', 'pets'];

export const verdict = (text: string, isGood: boolean): HTMLElement =>
  el('p', { className: `verdict ${isGood ? 'good' : 'bad'}` }, text);

export function colouredToken(token: string): HTMLElement {
  const pieces = token
    .split('.')
    .flatMap((part, index) => [index > 0 && '.', el('span', { className: PARTS[index] }, part)]);
  return el('pre', { className: 'token' }, ...pieces);
}

function claimList(claims: Claims): HTMLElement {
  const rows = Object.entries(claims).map(([name, value]) => {
    const isLeaked = LEAKED.includes(name);
    return el(
      'div',
      { className: isLeaked ? 'bad' : '' },
      el('dt', {}, name),
      el('dd', {}, JSON.stringify(value), isLeaked && badge(t('lab.leaked'))),
    );
  });
  return el('dl', { className: 'claims' }, ...rows);
}

export function tokenAnatomy(token: string, sizes: number[]): Child[] {
  const surplus = token.length - Math.min(...sizes);
  const bar = el('div', { className: 'bar' });
  bar.style.width = `${(100 * token.length) / Math.max(...sizes)}%`;
  const size = el(
    'p',
    { className: 'size' },
    t('lab.bytes', { count: token.length }),
    surplus > 0 && el('small', {}, t('lab.larger', { count: surplus })),
  );
  const section = (part: string, content: Child): HTMLElement =>
    el('div', {}, el('h4', { className: part }, t(`lab.${part}`)), content);
  return [
    el('div', {}, size, bar),
    colouredToken(token),
    section('header', claimList(decodePart(token, 0))),
    section('payload', claimList(decodePart(token, 1))),
    section('signature', el('code', {}, token.split('.')[2])),
  ];
}

/** The text, with each place that holds the secret marked. */
export function marked(text: string, secret: string): HTMLElement {
  return el(
    'pre',
    {},
    ...text.split(secret).flatMap((piece, index) => [index > 0 && el('mark', {}, secret), piece]),
  );
}

export async function exchange(response: Response): Promise<HTMLElement> {
  const { pathname } = new URL(response.url);
  return el(
    'pre',
    {},
    `GET ${pathname}\n${response.status} ${JSON.stringify(await response.json(), null, 2)}`,
  );
}
