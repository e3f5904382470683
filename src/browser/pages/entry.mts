// The pages for people who are not signed in: registration, reset and verification.
import { api, hasCode } from '../ui/api.mjs';
import { carryEmail, ifStorageWorks } from '../ui/carried.mjs';
import { byId } from '../ui/dom.mjs';
import { filledIn, onSubmit } from '../ui/forms.mjs';
import { t } from '../ui/texts.mjs';

const token = new URLSearchParams(location.search).get('token') || 'missing';

/** Leaves only the message, since sending the form again would do nothing useful. */
function finish(formId: string, text: string): string {
  byId(formId).classList.add('done');
  return t(text);
}

onSubmit('register', async (values) => {
  const { email = '', password = '' } = values;
  await api.request('POST', '/api/sessions/register', values);
  try {
    await api.login({ email, password });
  } catch (error) {
    if (hasCode(error, 'EMAIL_NOT_VERIFIED')) {
      return finish('register', 'errors.EMAIL_NOT_VERIFIED');
    }
    throw error;
  }
  // The server has made sure that `next` is a local path.
  location.replace(byId('register').dataset.next ?? '/');
  return undefined;
});

const emailInput = document.querySelector('[name=email]');
if (emailInput instanceof HTMLInputElement) carryEmail(emailInput);

// The mailed link opens in another tab, and should still lead on to where the person was going.
ifStorageWorks(() => {
  const [NEXT, back] = ['galleta_next', document.getElementById('back-after-reset')];
  const [next, kept] = [
    document.getElementById('forgot')?.dataset.next,
    localStorage.getItem(NEXT),
  ];
  if (next) localStorage.setItem(NEXT, next);
  if (!(back instanceof HTMLAnchorElement) || !kept) return;
  back.search = `next=${encodeURIComponent(kept)}`;
  localStorage.removeItem(NEXT);
});

function onLinkForm(formId: string, route: string, doneText: string): void {
  onSubmit(formId, async (values) => {
    await api.request('POST', `/api/auth/${route}`, { ...filledIn(values), token });
    return finish(formId, doneText);
  });
}

onLinkForm('forgot', 'requestPassword', 'checkMail');
onLinkForm('reset', 'resetPassword', 'passwordChanged');
onLinkForm('request-verification', 'requestVerification', 'linkSent');
onLinkForm('verify', 'verifyEmail', 'emailVerified');
