import { enter, next, otherButtons, showStep } from '../../browser/login/steps.mjs';
import { api } from '../../browser/ui/api.mjs';
import { filledIn, formById, onSubmit, valuesOf } from '../../browser/ui/forms.mjs';

otherButtons.set('send-code', async ({ email = '' }) => {
  await api.requestEmailCode(
    email,
    new URLSearchParams(location.search).has('next') ? { next } : {},
  );
  showStep('email-code');
});
onSubmit('email-code', ({ emailCode = '', ...optional }) => {
  const { email = '' } = valuesOf(formById('login'));
  return enter(api.loginByEmail({ ...filledIn(optional), email, emailCode }));
});
// A click, because mail scanners open links and would spend this one.
onSubmit('email-link', (optional) => {
  const token = new URLSearchParams(location.search).get('token') ?? '';
  return enter(api.loginByEmail({ ...filledIn(optional), token }));
});
