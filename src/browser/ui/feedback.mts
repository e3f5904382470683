import { GalletaError } from '../client.mjs';
import { base } from './api.mjs';
import { byId, el } from './dom.mjs';
import { explain } from './texts.mjs';

let toastTimer: number | undefined;

function toast(text: string, tone: 'good' | 'bad'): void {
  const element = Object.assign(byId('toast'), { textContent: text, className: tone });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.textContent = ''), 6000);
}

/** True if the session has ended, in which case the browser is on its way to the login page. */
export function leaveIfSignedOut(error: unknown): boolean {
  const isSignedOut =
    error instanceof GalletaError && ['UNAUTHORIZED', 'TOKEN_EXPIRED'].includes(error.code);
  if (isSignedOut) location.assign(`${base}/login?next=${encodeURIComponent(location.pathname)}`);
  return isSignedOut;
}

/** Work that is outside any form. A string that it resolves with, or why it failed, shows in a toast. */
export type Work = () => Promise<unknown>;

export function attempt(work: Work): void {
  work().then(
    (message) => {
      if (typeof message === 'string') toast(message, 'good');
    },
    (error: unknown) => {
      if (!leaveIfSignedOut(error)) toast(explain(error), 'bad');
    },
  );
}

export function onClick(element: HTMLElement, work: Work): void {
  element.addEventListener('click', () => {
    attempt(work);
  });
}

/** `about` tells a screen reader which row the button belongs to. */
export function actionButton(label: string, about: string, work: Work): HTMLButtonElement {
  const button = el(
    'button',
    { type: 'button', className: 'small', ariaLabel: `${label}: ${about}` },
    label,
  );
  onClick(button, work);
  return button;
}
