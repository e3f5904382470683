import { api, base, fullName, read, type Account } from '../ui/api.mjs';
import { badge, byId, el, fill } from '../ui/dom.mjs';
import { actionButton, attempt, onClick } from '../ui/feedback.mjs';
import {
  changedSince,
  formById,
  onSubmit,
  setValues,
  valuesOf,
  type Values,
} from '../ui/forms.mjs';
import { deviceName, formatTime, t } from '../ui/texts.mjs';
import { chooseTheme } from '../ui/theme.mjs';

interface Device {
  _id: string;
  device: string;
  address: string;
  createdAt: string;
  current: boolean;
}

const ME = '/api/users/me';
const themeChoices = byId('theme').querySelectorAll('input');
let email = '';
let savedProfile: Values = {};

function showBadge(id: string, text: string, tone: string): void {
  Object.assign(byId(id), { textContent: text, className: `badge ${tone}` });
}

function showTheme(theme: string | undefined): void {
  themeChoices.forEach((choice) => (choice.checked = choice.value === theme));
}

async function showAccount(): Promise<Account> {
  const me = await read<Account>(ME);
  email = me.email;
  byId('full-name').textContent = fullName(me);
  byId('own-role').textContent = me.role;
  showBadge(
    'email-state',
    t(me.emailVerified ? 'verified' : 'unverified'),
    me.emailVerified ? 'good' : '',
  );
  showBadge(
    'pin-state',
    t(`pin_${me.pinStatus}`),
    { none: '', set: 'good', locked: 'bad' }[me.pinStatus],
  );
  byId('send-verification').hidden = me.emailVerified;
  byId('remove-pin').hidden = me.pinStatus === 'none';
  return me;
}

async function endSessions(path: string): Promise<string> {
  await api.request('DELETE', path);
  await showDevices();
  // The button that had the focus is gone.
  byId('devices').focus();
  return t('signedOut');
}

function deviceItem({ _id, device, address, createdAt, current }: Device): HTMLElement {
  const name = deviceName(device);
  const details = `${address} · ${t('since', { time: formatTime(createdAt) })}`;
  return el(
    'li',
    {},
    el('div', {}, el('strong', {}, name), el('small', {}, details)),
    current
      ? badge(t('thisDevice'), 'good')
      : actionButton(t('signOut'), name, () => endSessions(`/api/sessions/${_id}`)),
  );
}

async function showDevices(): Promise<void> {
  const devices = await read<Device[]>('/api/sessions');
  fill(byId('devices'), ...devices.map(deviceItem));
  byId('end-others').hidden = devices.length < 2;
}

async function save(formId: string, path: string, body: object): Promise<string> {
  await api.request('PUT', path, body);
  setValues(formById(formId), { current_password: '', password: '', pin: '' });
  await Promise.all([showAccount(), showDevices()]);
  return t(formId === 'password' ? 'passwordChanged' : 'saved');
}

onSubmit('profile', async (values) => {
  const message = await save('profile', ME, changedSince(savedProfile, values));
  savedProfile = values;
  return message;
});
onSubmit('email', (values) => save('email', ME, values));
onSubmit('password', (values) => save('password', `${ME}/password`, values));
onSubmit('pin', (values, button) =>
  save('pin', `${ME}/pin`, button?.id === 'remove-pin' ? { ...values, pin: null } : values),
);

onSubmit('delete', async (values) => {
  if (values.current_password && !confirm(t('confirmDelete', { name: email }))) return;
  await api.request('DELETE', ME, values);
  location.assign(`${base}/login`);
});

onClick(byId('end-others'), () => endSessions('/api/sessions'));
onClick(byId('send-verification'), async () => {
  await api.request('POST', '/api/auth/requestVerification', { email });
  return t('linkSent');
});

themeChoices.forEach((choice) => {
  choice.addEventListener('change', () => {
    attempt(() => chooseTheme(choice.value, true).then(() => t('saved')));
  });
});
document.addEventListener('themechange', () => {
  showTheme(document.documentElement.dataset.theme);
});

attempt(async () => {
  const me = await showAccount();
  for (const formId of ['profile', 'email']) setValues(formById(formId), me);
  savedProfile = valuesOf(formById('profile'));
  showTheme(me.theme);
  await showDevices();
});
