import { GalletaError } from '../client/error.mjs';
import { api } from '../ui/api.mjs';
import { find, whenClicked } from '../ui/dom.mjs';
import { attempt } from '../ui/feedback.mjs';
import { clearMessages, formById, onSubmit } from '../ui/forms.mjs';
import { PageError, t } from '../ui/texts.mjs';
import { afterChange, shownPath } from './shown-user.mjs';

const dialog = (): HTMLDialogElement => find('#ban-dialog', HTMLDialogElement);
const badEnd = (): PageError => new PageError(t('ban.badEnd'), 'until');

/** What is typed is in the viewer's own time zone. */
function typedEnd(): string | null {
  const { value, validity } = find('#ban-until', HTMLInputElement);
  // A half-typed time has an empty value too, and must not become a ban with no end.
  if (!value && !validity.badInput) return null;
  const end = new Date(value);
  if (Number.isNaN(end.getTime())) throw badEnd();
  return end.toISOString();
}

export function askToBan(): void {
  const form = formById('ban');
  form.reset();
  clearMessages(form);
  dialog().showModal();
}

export function setUpBanDialog(): void {
  whenClicked('ban-cancel', () => {
    dialog().close();
  });
  onSubmit('ban', async ({ reason }) => {
    try {
      await api.request('POST', `${shownPath}/ban`, { reason, until: typedEnd() });
    } catch (error) {
      throw error instanceof GalletaError && error.field === 'until' ? badEnd() : error;
    }
    dialog().close();
    attempt(() => afterChange('saved'));
  });
}
