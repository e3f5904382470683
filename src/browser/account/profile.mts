import { api, base, type Account } from '../ui/api.mjs';
import { byId, el } from '../ui/dom.mjs';
import { attempt } from '../ui/feedback.mjs';
import {
  changedSince,
  filledIn,
  formById,
  onSubmit,
  setValues,
  valuesOf,
  type Values,
} from '../ui/forms.mjs';
import { showSecured } from '../ui/secured.mjs';
import { t } from '../ui/texts.mjs';
import { chooseTheme } from '../ui/theme.mjs';
import { leaveAfter } from '../ui/viewer.mjs';
import { ME, onAccount, showAccount, showState } from './me.mjs';

let email = '';
let savedProfile: Values | undefined;

/** Each may refuse the changes, by throwing. */
export const profileChecks: ((changes: Values) => void)[] = [];

/** Each tells what else would go with the account, and gives the fields that agree to it. */
export const deletionExtras: (() => Promise<{ warning: string; fields: object }>)[] = [];

function showTheme(theme: string | undefined): void {
  byId('theme')
    .querySelectorAll('input')
    .forEach((choice) => (choice.checked = choice.value === theme));
}

function showProfile(me: Account): void {
  email = me.email;
  showState(
    'profile',
    el(
      'bdi',
      {},
      [`${me.first_name} ${me.last_name}`.trim(), me.username].filter(Boolean).join(' · '),
    ),
  );
  showState('password', me.hasPassword ? '••••••••' : t('none'));
  // Only the first time, or saving one form would undo what is being typed in another.
  if (savedProfile) return;
  setValues(formById('profile'), me);
  savedProfile = valuesOf(formById('profile'));
  showTheme(me.theme);
}

async function save(formId: string, path: string, body: object): Promise<string> {
  await api.request('PUT', path, body);
  setValues(formById(formId), { current_password: '', password: '' });
  await showAccount();
  return t(formId === 'password' ? 'passwordChanged' : 'saved');
}

/** For another form that needs a field of the profile. */
export async function saveToProfile(changes: Values): Promise<void> {
  await api.request('PUT', ME, changes);
  setValues(formById('profile'), changes);
  savedProfile = { ...savedProfile, ...changes };
}

/** The settings that are plain forms. */
export function setUpProfile(): void {
  onAccount(showProfile);
  onSubmit('profile', async (values) => {
    const changes = changedSince(savedProfile ?? {}, values);
    for (const check of profileChecks) check(changes);
    const message = await save('profile', ME, changes);
    savedProfile = values;
    return message;
  });
  onSubmit('password', (values) => save('password', `${ME}/password`, values));
  onSubmit('secure', async (values) => {
    showSecured(await api.secure(filledIn(values)));
    formById('secure').reset();
    await showAccount();
  });
  onSubmit('delete', async (values) => {
    const extras = await Promise.all(deletionExtras.map((extra) => extra()));
    const question = [t('confirmDelete', { name: email }), ...extras.map(({ warning }) => warning)];
    if (!confirm(question.join(' ').trim())) return;
    const body = extras.reduce((all, { fields }) => ({ ...all, ...fields }), values);
    await leaveAfter(api.request('DELETE', ME, body), `${base}/login`);
  });
  byId('theme').addEventListener('change', ({ target }) => {
    attempt(() => chooseTheme((target as HTMLInputElement).value, true).then(() => t('saved')));
  });
  document.addEventListener('themechange', () => {
    showTheme(document.documentElement.dataset.theme);
  });
}
