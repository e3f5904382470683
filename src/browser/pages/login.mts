import { GalletaError } from '../client.mjs';
import { api, canUsePasskeys, hasCode } from '../ui/api.mjs';
import { carryEmail } from '../ui/carried.mjs';
import { byId, find } from '../ui/dom.mjs';
import { attempt, onClick } from '../ui/feedback.mjs';
import { filledIn, formById, onSubmit, showError, valuesOf } from '../ui/forms.mjs';

const { next = '/', resume } = byId('login').dataset;
const autofill = new AbortController();

function showStep(id: string): void {
  document.querySelectorAll<HTMLElement>('.step').forEach((step) => (step.hidden = step.id !== id));
  byId(id).querySelector('input')?.focus();
}

/** Goes on to `next`, which the server has checked, or to whichever step the reply asks for. */
async function enter(signingIn: Promise<unknown>): Promise<void> {
  try {
    await signingIn;
    location.replace(next);
  } catch (error) {
    byId('verify-again').hidden = !hasCode(error, 'EMAIL_NOT_VERIFIED');
    if (hasCode(error, 'SECOND_FACTOR_REQUIRED')) showStep('second-factor');
    else if (hasCode(error, 'INVALID_CHALLENGE')) {
      showStep('login');
      showError(formById('login'), error);
    } else throw error;
  }
}

carryEmail(find('#login-email', HTMLInputElement));
onSubmit('login', async ({ email = '', password = '' }, button) => {
  if (button?.id !== 'send-code') {
    const name = email.includes('@') || !email.trim() ? { email } : { username: email };
    return enter(api.login({ ...name, password }));
  }
  await api.requestEmailCode(email);
  showStep('email-code');
});
onSubmit('second-factor', ({ code = '' }) => enter(api.secondFactor(code)));
onSubmit('email-code', ({ emailCode = '', ...optional }) => {
  const { email = '' } = valuesOf(formById('login'));
  return enter(api.loginByEmail({ ...filledIn(optional), email, emailCode }));
});
// A click, because mail scanners open links and would spend this one.
onSubmit('email-link', (optional) => {
  const token = new URLSearchParams(location.search).get('token') ?? '';
  return enter(api.loginByEmail({ ...filledIn(optional), token }));
});

document.querySelectorAll('.step .link').forEach((back) => {
  back.addEventListener('click', () => {
    showStep('login');
  });
});

function offerPasskey(id: string, signIn: () => Promise<void>): void {
  byId(id).hidden = false;
  onClick(byId(id), () => {
    // A browser runs one ceremony at a time.
    autofill.abort();
    return enter(signIn());
  });
}

async function waitForAutofill(): Promise<void> {
  const browser: Partial<typeof PublicKeyCredential> = PublicKeyCredential;
  if (!(await browser.isConditionalMediationAvailable?.())) return;
  try {
    await enter(api.loginWithPasskey({ autofill: true, signal: autofill.signal }));
  } catch (error) {
    // Nobody asked for this, so only the server's refusal of a pick is worth a word.
    if (error instanceof GalletaError) throw error;
  }
}

if (canUsePasskeys) {
  offerPasskey('use-passkey', () => api.loginWithPasskey());
  offerPasskey('answer-with-passkey', () => api.secondFactor());
  attempt(waitForAutofill);
}

// An hour's absence costs only the access token, and the refresh token brings a new one.
if (resume === 'true') {
  attempt(async () => {
    if (await api.current()) location.replace(next);
  });
}
