import { byId, dialogById } from './dom.mjs';
import { copyButton } from './feedback.mjs';

/** For what is shown only once. It leaves the page when the dialog closes. */
export function showSecret(title: string, lead: string, secret: string): void {
  byId('secret-title').textContent = title;
  byId('secret-lead').textContent = lead;
  byId('secret').textContent = secret;
  dialogById('secret').showModal();
}

byId('secret-buttons').prepend(copyButton(() => byId('secret').textContent));
dialogById('secret').addEventListener('close', () => (byId('secret').textContent = ''));
