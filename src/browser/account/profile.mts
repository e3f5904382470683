import { api, base, type Account } from '../ui/api.mjs';
import { badge, byId, el } from '../ui/dom.mjs';
import { attempt } from '../ui/feedback.mjs';
import {
  changedSince,
  formById,
  onSubmit,
  setValues,
  valuesOf,
  type Values,
} from '../ui/forms.mjs';
import { PageError, t } from '../ui/texts.mjs';
import { chooseTheme } from '../ui/theme.mjs';
import { ME, onAccount, showAccount, showState } from './me.mjs';

let email = '';
let hasPin = false;
let savedProfile: Values | undefined;

function showTheme(theme: string | undefined): void {
  byId('theme')
    .querySelectorAll('input')
    .forEach((choice) => (choice.checked = choice.value === theme));
}

function showProfile(me: Account): void {
  email = me.email;
  hasPin = me.pinStatus !== 'none';
  document.getElementById('pin-needs-name')?.toggleAttribute('hidden', Boolean(me.username));
  showState(
    'profile',
    el(
      'bdi',
      {},
      [`${me.first_name} ${me.last_name}`.trim(), me.username].filter(Boolean).join(' · '),
    ),
  );
  showState('password', me.hasPassword ? '••••••••' : t('none'));
  showState(
    'pin',
    me.pinStatus === 'locked' ? badge(t('pin_locked'), 'bad') : t(`pin_${me.pinStatus}`),
  );
  document.getElementById('remove-pin')?.toggleAttribute('hidden', me.pinStatus === 'none');
  // Only the first time, or saving one form would undo what is being typed in another.
  if (savedProfile) return;
  setValues(formById('profile'), me);
  savedProfile = valuesOf(formById('profile'));
  showTheme(me.theme);
}

async function save(formId: string, path: string, body: object): Promise<string> {
  await api.request('PUT', path, body);
  setValues(formById(formId), { current_password: '', password: '', pin: '' });
  await showAccount();
  return t(formId === 'password' ? 'passwordChanged' : 'saved');
}

/** A PIN signs in only together with a username, so the form asks for one if there is none. */
async function setPin({ username = '', ...values }: Values): Promise<string> {
  if (!byId('pin-needs-name').hidden) {
    if (!username.trim()) throw new PageError(t('errors.pinNeedsName'), 'username');
    await api.request('PUT', ME, { username });
    setValues(formById('profile'), { username });
    savedProfile = { ...savedProfile, username };
  }
  return save('pin', `${ME}/pin`, values);
}

/** The settings that are plain forms. */
export function setUpProfile(): void {
  onAccount(showProfile);
  onSubmit('profile', async (values) => {
    const changes = changedSince(savedProfile ?? {}, values);
    if (hasPin && changes.username?.trim() === '') {
      throw new PageError(t('errors.pinNeedsName'), 'username');
    }
    const message = await save('profile', ME, changes);
    savedProfile = values;
    return message;
  });
  onSubmit('password', (values) => save('password', `${ME}/password`, values));
  onSubmit('pin', (values, button) =>
    button?.id === 'remove-pin'
      ? save('pin', `${ME}/pin`, { ...values, pin: null })
      : setPin(values),
  );
  onSubmit('delete', async (values) => {
    if (!confirm(t('confirmDelete', { name: email }))) return;
    await api.request('DELETE', ME, values);
    location.assign(`${base}/login`);
  });
  byId('theme').addEventListener('change', ({ target }) => {
    attempt(() => chooseTheme((target as HTMLInputElement).value, true).then(() => t('saved')));
  });
  document.addEventListener('themechange', () => {
    showTheme(document.documentElement.dataset.theme);
  });
}
