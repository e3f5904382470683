import { enter, next, otherButtons, showStep } from '../../browser/login/steps.mjs';
import { connection, hasCode } from '../../browser/ui/api.mjs';
import { byId, find } from '../../browser/ui/dom.mjs';
import { onClick } from '../../browser/ui/feedback.mjs';
import { formById, onSubmit, showError, valuesOf } from '../../browser/ui/forms.mjs';
import { PageError, t } from '../../browser/ui/texts.mjs';
import { emailSignInClient, type EmailLoginPreview, type EmailProof } from './client.mjs';

const client = emailSignInClient(connection);

const claimForm = formById('email-claim');

const linkToken = (): string | null => new URLSearchParams(location.search).get('token');

/** Read anew each time, so that going back leaves no copy. */
function mailedProof(): EmailProof {
  const token = linkToken();
  const { email = '' } = valuesOf(formById('login'));
  const { emailCode = '' } = valuesOf(formById('email-code'));
  return emailCode || token === null ? { email, emailCode } : { token };
}

const signIn = (password?: string): Promise<void> =>
  enter(client.loginByEmail({ ...mailedProof(), password }));

function askBeforeRemoving({ hasPassword, wouldRemove }: EmailLoginPreview): void {
  const names = [...wouldRemove.map((kind) => t(`claim.kinds.${kind}`)), t('claim.sessions')];
  const list = new Intl.ListFormat(document.documentElement.lang).format(names);
  const warning = t(hasPassword ? 'claim.goesWithout' : 'claim.goes', { list });
  byId('would-go').textContent = `${t('claim.why')} ${warning}`;
  for (const part of ['.field', '.primary']) {
    find(part, HTMLElement, claimForm).hidden = !hasPassword;
  }
  showStep('email-claim');
}

/** An account that is not claimed keeps its credentials only if its password comes along. */
async function signInOrAsk(): Promise<void> {
  const preview = await client.previewEmailLogin(mailedProof());
  if (preview.emailClaimed) return signIn();
  const { password } = valuesOf(formById('login'));
  if (!password || !preview.hasPassword) {
    askBeforeRemoving(preview);
    return;
  }
  try {
    await signIn(password);
  } catch (error) {
    if (!hasCode(error, 'INCORRECT_PASSWORD')) throw error;
    askBeforeRemoving(preview);
    showError(claimForm, error);
  }
}

otherButtons.set('send-code', async ({ email = '' }) => {
  await client.requestEmailCode(
    email,
    new URLSearchParams(location.search).has('next') ? { next } : {},
  );
  showStep('email-code');
});
onSubmit('email-code', signInOrAsk);
// A click, because mail scanners open links and would spend this one.
onSubmit('email-link', signInOrAsk);

onSubmit('email-claim', async ({ password }) => {
  if (!password) throw new PageError(t('errors.INCOMPLETE_VALUES'), 'password');
  await signIn(password);
});
onClick(byId('remove-ways'), signIn);

// A change of language brings this step back, but neither the code nor the preview.
if (!claimForm.hidden) showStep(linkToken() === null ? 'email-code' : 'email-link');
