// The pages for people who are not signed in: login, registration, reset and verification.
import { GalletaError } from '../client.mjs';
import { api } from '../ui/api.mjs';
import { byId } from '../ui/dom.mjs';
import { attempt } from '../ui/feedback.mjs';
import { onSubmit } from '../ui/forms.mjs';
import { t } from '../ui/texts.mjs';

const token = new URLSearchParams(location.search).get('token') || 'missing';
const isUnverified = (error: unknown): boolean =>
  error instanceof GalletaError && error.code === 'EMAIL_NOT_VERIFIED';

/** The server has made sure that `next` is a local path. */
function goOn(formId: string): void {
  location.replace(byId(formId).dataset.next ?? '/');
}

/** Leaves only the message, since sending the form again would do nothing useful. */
function finish(formId: string, text: string): string {
  byId(formId).classList.add('done');
  return t(text);
}

onSubmit('login', async ({ email = '', password = '' }) => {
  try {
    await api.login({ email, password });
  } catch (error) {
    byId('verify-again').hidden = !isUnverified(error);
    throw error;
  }
  goOn('login');
});

// An hour's absence costs only the access token, and the refresh token brings a new one.
if (document.getElementById('login')?.dataset.resume === 'true') {
  attempt(async () => {
    if (await api.current()) goOn('login');
  });
}

onSubmit('register', async (values) => {
  const { email = '', password = '' } = values;
  await api.request('POST', '/api/sessions/register', values);
  try {
    await api.login({ email, password });
  } catch (error) {
    if (isUnverified(error)) return finish('register', 'errors.EMAIL_NOT_VERIFIED');
    throw error;
  }
  goOn('register');
  return undefined;
});

function onLinkForm(formId: string, route: string, doneText: string): void {
  onSubmit(formId, async (values) => {
    await api.request('POST', `/api/auth/${route}`, { ...values, token });
    return finish(formId, doneText);
  });
}

onLinkForm('forgot', 'requestPassword', 'linkSent');
onLinkForm('reset', 'resetPassword', 'passwordChanged');
onLinkForm('request-verification', 'requestVerification', 'linkSent');
onLinkForm('verify', 'verifyEmail', 'emailVerified');
