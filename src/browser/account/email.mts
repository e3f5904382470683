import { api, type Account } from '../ui/api.mjs';
import { badge, byId, el, fill, item } from '../ui/dom.mjs';
import { actionButton, onClick } from '../ui/feedback.mjs';
import { clearMessages, formById, onSubmit, setValues, type Values } from '../ui/forms.mjs';
import { PageError, t } from '../ui/texts.mjs';
import { confirmed } from './dialogs.mjs';
import { ME, onAccount, showAccount, showState } from './me.mjs';

let current: string | undefined;

const canMail = (): boolean => byId('email').dataset.byLink === 'true';

function pendingItem(email: string): HTMLElement {
  const again = actionButton(t('sendAgain'), email, () => {
    confirmed({ title: `${t('sendAgain')}: ${email}` }, async ({ current_password, code }) => {
      await api.email.change({ email, current_password, code });
      return t('followLink', { email });
    });
  });
  const cancel = actionButton(t('cancelChange'), email, async () => {
    await api.email.cancelChange();
    await showAccount();
    // The button that had the focus is gone.
    byId('email-email').focus();
    return t('changeCancelled');
  });
  return item(email, [t('awaitsLink')], again, cancel);
}

function showEmail({ email, emailVerified, emailClaimed, pendingEmail }: Account): void {
  showState(
    'email',
    el('bdi', {}, email),
    badge(t(emailVerified ? 'verified' : 'unverified'), emailClaimed ? 'good' : ''),
    emailVerified && !emailClaimed && badge(t('unclaimed')),
    pendingEmail && badge(t('changePending')),
  );
  fill(byId('pending-email'), pendingEmail && pendingItem(pendingEmail));
  // It may still say to follow a link that no longer works.
  if (!pendingEmail) clearMessages(formById('email'));
  document.getElementById('unclaimed')?.toggleAttribute('hidden', emailClaimed);
  byId('send-verification').hidden = emailClaimed || !canMail();
  // Not every time, or saving another form would undo what is being typed in this one.
  if (email !== current) setValues(formById('email'), { email });
  current = email;
}

async function change({ email = '', ...confirmation }: Values): Promise<string> {
  if (email.trim() === current) throw new PageError(t('errors.sameEmail'), 'email');
  if (canMail()) await api.email.change({ email, ...confirmation });
  else await api.request('PUT', ME, { email, ...confirmation });
  setValues(formById('email'), { current_password: '', code: '' });
  const { pendingEmail } = await showAccount();
  return pendingEmail ? t('followLink', { email: pendingEmail }) : t('saved');
}

export function setUpEmail(): void {
  onAccount(showEmail);
  onSubmit('email', change);
  onClick(byId('send-verification'), async () => {
    await api.email.requestVerification(current ?? '');
    return t('linkSent');
  });
}
