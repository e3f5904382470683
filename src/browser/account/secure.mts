import { api } from '../ui/api.mjs';
import { filledIn, formById, onSubmit } from '../ui/forms.mjs';
import { showSecured } from '../ui/secured.mjs';
import { showAccount } from './me.mjs';

export function setUpSecuring(): void {
  onSubmit('secure', async (values) => {
    showSecured(await api.secure(filledIn(values)));
    formById('secure').reset();
    await showAccount();
  });
}
