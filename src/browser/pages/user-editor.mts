import { api, fullName, userPath, type Account } from '../ui/api.mjs';
import { byId, el, find } from '../ui/dom.mjs';
import { attempt } from '../ui/feedback.mjs';
import {
  changedSince,
  clearMessages,
  formById,
  onSubmit,
  setValues,
  valuesOf,
  type Values,
} from '../ui/forms.mjs';
import { t } from '../ui/texts.mjs';

/** The dialog that creates, edits and deletes a user. Returns the function that opens it. */
export function userEditor(reload: () => Promise<void>): (user?: Account) => void {
  const dialog = find('#editor', HTMLDialogElement);
  const form = formById('user');
  const roles = find('#user-role', HTMLSelectElement);
  const overrides = Array.from(form.querySelectorAll<HTMLSelectElement>('[data-permission]'));
  let editing: Account | undefined;
  let before: Values = {};

  function open(user?: Account): void {
    editing = user;
    form.reset();
    clearMessages(form);
    // An older account may have a role that nobody defined, and saving must not change it.
    if (user && !Array.from(roles.options).some(({ value }) => value === user.role)) {
      roles.append(el('option', { value: user.role }, user.role));
    }
    setValues(form, user ?? {});
    for (const select of overrides) {
      select.value = String(user?.permissions[select.dataset.permission ?? ''] ?? '');
    }
    before = user ? valuesOf(form) : {};
    byId('editor-title').textContent = user ? fullName(user) : t('newUser');
    byId('delete-user').hidden = !user;
    byId('clear-factors').hidden = !user?.factors.totp && !user?.factors.passkeys;
    byId('user-password-hint').hidden = !user;
    byId('own-password').hidden = user?._id !== dialog.dataset.ownId;
    dialog.showModal();
  }

  async function save(values: Values): Promise<void> {
    const set = overrides.filter(({ value }) => value);
    const permissions = Object.fromEntries(
      set.map(({ dataset, value }) => [dataset.permission ?? '', value === 'true']),
    );
    const body = { ...changedSince(before, values), permissions };
    await (editing
      ? api.request('PUT', userPath(editing), body)
      : api.request('POST', '/api/users', body));
  }

  onSubmit('user', async (values, button) => {
    const doomed = button?.id === 'delete-user' ? editing : undefined;
    if (doomed && !confirm(t('confirmDelete', { name: doomed.email }))) return;
    if (editing && button?.id === 'clear-factors') {
      if (!confirm(t('confirmClear', { name: editing.email }))) return;
      await api.request('DELETE', `${userPath(editing)}/factors`);
    } else await (doomed ? api.request('DELETE', userPath(doomed)) : save(values));
    dialog.close();
    attempt(() => reload().then(() => t(doomed ? 'deleted' : 'saved')));
  });
  byId('new-user').addEventListener('click', () => {
    open();
  });
  byId('cancel').addEventListener('click', () => {
    dialog.close();
  });
  return open;
}
