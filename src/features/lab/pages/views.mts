import { decodeToken, type Claims } from '../inspect/token.mjs';
import { badge, el, type Child } from '../../../browser/ui/dom.mjs';
import { copyButton } from '../../../browser/ui/feedback.mjs';
import { t } from '../../../browser/ui/texts.mjs';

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
  const { header, payload, signature } = decodeToken(token);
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
    el(
      'p',
      {},
      copyButton(() => token),
    ),
    section('header', claimList(header)),
    section('payload', claimList(payload)),
    section('signature', el('code', {}, signature)),
  ];
}

/** A URL with its password marked, and covered so that it does not give step 4 away. */
export function withCoveredPassword(url: string, password: string): Child[] {
  if (!url.endsWith(`=${password}`)) return [el('pre', {}, url)];
  const mark = el('mark', {}, '••••••••');
  const reveal = el('button', { type: 'button', className: 'small' }, t('lab.reveal'));
  reveal.addEventListener('click', () => {
    const isCovered = mark.textContent !== password;
    mark.textContent = isCovered ? password : '••••••••';
    reveal.textContent = t(isCovered ? 'lab.cover' : 'lab.reveal');
  });
  return [el('pre', {}, url.slice(0, -password.length), mark), el('p', {}, reveal)];
}

export async function exchange(response: Response, method = 'GET'): Promise<HTMLElement> {
  const { pathname } = new URL(response.url);
  return el(
    'pre',
    {},
    `${method} ${pathname}\n${response.status} ${JSON.stringify(await response.json(), null, 2)}`,
  );
}
