// The pages for people who are not signed in: registration, reset and verification.
import { api, hasCode } from '../ui/api.mjs';
import { byId } from '../ui/dom.mjs';
import { onSubmit } from '../ui/forms.mjs';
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
