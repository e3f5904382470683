import { ME, onAccount, showAccount, showState } from '../../browser/account/me.mjs';
import { saveToProfile } from '../../browser/account/profile.mjs';
import { api } from '../../browser/ui/api.mjs';
import { badge, byId } from '../../browser/ui/dom.mjs';
import { formById, onSubmit, setValues } from '../../browser/ui/forms.mjs';
import { t } from '../../browser/ui/texts.mjs';
import { needsName } from './needs-name.mjs';

onAccount(({ username, pinStatus }) => {
  const state = t(`pin_${pinStatus}`);
  showState('pin', pinStatus === 'locked' ? badge(state, 'bad') : state);
  byId('pin-needs-name').hidden = Boolean(username);
  byId('remove-pin').hidden = pinStatus === 'none';
});

onSubmit('pin', async ({ username = '', current_password, pin }, button) => {
  const isRemoval = button?.id === 'remove-pin';
  if (!isRemoval && !byId('pin-needs-name').hidden) {
    if (!username.trim()) throw needsName();
    await saveToProfile({ username });
  }
  await api.request('PUT', `${ME}/pin`, { current_password, pin: isRemoval ? null : pin });
  setValues(formById('pin'), { current_password: '', pin: '' });
  await showAccount();
  return t('saved');
});
