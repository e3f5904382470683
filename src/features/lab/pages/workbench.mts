// Nothing here makes a request or stores anything.
import { byId, el, fill, find } from '../../../browser/ui/dom.mjs';
import { actionButton, attempt, copyButton, onClick } from '../../../browser/ui/feedback.mjs';
import { t } from '../../../browser/ui/texts.mjs';
import { guessSecret } from '../inspect/guessing.mjs';
import { readPasted, whyNoToken, type Pasted } from '../inspect/pasted.mjs';
import { judge, refutesSignature, reviewOthers, type Finding } from '../inspect/rules.mjs';
import { signatureFor } from '../inspect/signature.mjs';
import { decodeToken, encodePart, parseClaims, Unreadable } from '../inspect/token.mjs';
import { hmac } from './hmac.mjs';
import { claimRows, findingItems, remarkViews } from './review-views.mjs';
import { colouredToken } from './views.mjs';

const PARTS = ['header', 'payload'] as const;
const box = (id: string): HTMLTextAreaElement => find(`#${id}`, HTMLTextAreaElement);

let token: Pasted | undefined;
let latestReview = 0;
/** The token as it was last pasted or signed. */
let original: Pasted | undefined;
/** One search for each token, however often the key is typed in. */
let search:
  { text: string; stop: AbortController; secret: Promise<string | undefined> } | undefined;

function reasonOf(error: unknown): string {
  if (error instanceof Unreadable) return t(`inspect.errors.${error.reason}`);
  throw error;
}

function showVerdict(textContent: string, tone: string): void {
  Object.assign(byId('verdict'), { textContent, className: `note ${tone}` });
}

function verdictOf(findings: Finding[], hasKey: boolean): [string, string] {
  if (findings.some(refutesSignature)) return [t('inspect.invalid'), 'bad'];
  return hasKey ? [t('inspect.valid'), 'good'] : [t('inspect.unchecked'), ''];
}

function secretOf(searched: Pasted): Promise<string | undefined> {
  if (search?.text !== searched.text) {
    search?.stop.abort();
    const stop = new AbortController();
    search = { text: searched.text, stop, secret: guessSecret(searched, hmac, stop.signal) };
  }
  return search.secret;
}

async function showReview(): Promise<void> {
  const [reviewed, thisReview, key] = [token, ++latestReview, box('key').value || undefined];
  if (!reviewed) return;
  const showFindings = async (isFinal: boolean, guessed?: string): Promise<void> => {
    let problem: string | undefined;
    const findings = await judge(reviewed, hmac, key, guessed).catch((error: unknown) => {
      problem = reasonOf(error);
      return judge(reviewed, hmac, undefined, guessed);
    });
    if (thisReview !== latestReview) return;
    fill(
      byId('findings'),
      ...findingItems(findings),
      !isFinal && el('li', { className: 'muted' }, t('inspect.searching')),
      isFinal && findings.length === 0 && el('li', { className: 'clean' }, t('inspect.clean')),
    );
    const [verdict, tone] = problem ? [problem, 'bad'] : verdictOf(findings, key !== undefined);
    showVerdict(verdict, tone);
  };
  const secret = secretOf(reviewed);
  await showFindings(false);
  await showFindings(true, await secret);
}

function show(shown: Pasted | undefined, choices: Pasted[] = []): void {
  token = shown;
  document.querySelectorAll<HTMLElement>('.needs-token').forEach((part) => (part.hidden = !shown));
  copy.hidden = !shown;
  if (!shown) {
    search?.stop.abort();
    search = undefined;
    fill(byId('encoded'));
    return;
  }
  const buttons = choices.map((choice, index) => {
    const button = actionButton(choice.cookieName ?? `#${index + 1}`, 'JWT', () => {
      open(choice, choices);
    });
    return Object.assign(button, { disabled: choice === shown });
  });
  fill(
    byId('encoded'),
    buttons.length > 1 && el('p', { className: 'buttons' }, ...buttons),
    colouredToken(shown.text),
    el('small', {}, t('inspect.bytes', { count: shown.text.length })),
  );
  for (const part of PARTS) fill(byId(`${part}-claims`), ...claimRows(shown[part]));
  attempt(showReview);
}

function open(chosen: Pasted, choices: Pasted[]): void {
  for (const part of PARTS) {
    box(`${part}-json`).value = JSON.stringify(chosen[part], null, 2);
    byId(`${part}-error`).textContent = '';
  }
  original = chosen;
  show(chosen, choices);
}

function showPasted(): void {
  const { value } = box('pasted');
  byId('pasted-error').textContent = '';
  fill(byId('others'));
  try {
    const { tokens, others } = readPasted(value);
    fill(byId('others'), ...remarkViews(reviewOthers(others)));
    const [first] = tokens;
    if (!first) throw whyNoToken(value, others);

    open(first, tokens);
  } catch (error) {
    show(undefined);
    if (value.trim()) byId('pasted-error').textContent = reasonOf(error);
  }
}

/** Changes one of the three parts, and leaves the cookie line around the token as it is. */
function replacePart(index: number, part: string): void {
  if (!token) return;
  const [old, pasted] = [token.text, box('pasted')];
  const text = old.split('.').with(index, part).join('.');
  pasted.value = pasted.value.includes(old) ? pasted.value.replace(old, text) : text;
  const changed = { ...token, ...decodeToken(text), isEdited: false };
  if (index === 2) original = changed;
  show({
    ...changed,
    isEdited: original?.isEdited === true || changed.signed !== original?.signed,
  });
}

async function sign(): Promise<void> {
  if (!token) return;
  try {
    const isUnsigned = token.header.alg === 'none';
    replacePart(2, isUnsigned ? '' : await signatureFor(token, box('key').value, hmac));
  } catch (error) {
    showVerdict(reasonOf(error), 'bad');
  }
}

async function showExample(): Promise<void> {
  const header = { alg: 'HS256', typ: 'JWT' };
  const user = { _id: '665f1c2e9b1d4a0012ab34cd', email: 'ana@example.com', role: 'user' };
  const password = `$2b$10$${'example'.repeat(7)}hash`;
  const iat = Math.floor(Date.now() / 1000);
  const signed = [header, { ...user, password, __v: 0, iat }].map(encodePart).join('.');
  const signature = await signatureFor({ header, signed }, 'coderSecret', hmac);
  box('pasted').value = `Set-Cookie: token=${signed}.${signature}; Path=/`;
  showPasted();
}

const copy = copyButton(() => token?.text ?? '');
byId('token-actions').append(copy);
PARTS.forEach((part, index) => {
  box(`${part}-json`).addEventListener('input', () => {
    const claims = parseClaims(box(`${part}-json`).value);
    try {
      if (!claims) throw new Unreadable('notJson');
      replacePart(index, encodePart(claims));
      byId(`${part}-error`).textContent = '';
    } catch (error) {
      byId(`${part}-error`).textContent = reasonOf(error);
    }
  });
});
box('pasted').addEventListener('input', showPasted);
box('key').addEventListener('input', () => {
  attempt(showReview);
});
onClick(byId('sign'), sign);
onClick(byId('example'), showExample);
showPasted();
