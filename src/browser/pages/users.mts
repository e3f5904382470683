import { api, fullName, userPath, type Account } from '../ui/api.mjs';
import { badge, el } from '../ui/dom.mjs';
import { actionButton } from '../ui/feedback.mjs';
import { pagedTable, tableRow } from '../ui/paged-table.mjs';
import { t } from '../ui/texts.mjs';
import { userEditor } from './user-editor.mjs';

const reload = pagedTable('/api/users', userRow);
// The server leaves the editor out for those who may only look.
const edit = document.getElementById('editor') && userEditor(reload);

function userRow(user: Account): HTMLElement {
  const name = fullName(user);
  const path = userPath(user);
  const cells = [
    [
      el('strong', {}, el('bdi', {}, name)),
      el('small', {}, [user.email, user.username].filter(Boolean).join(' · ')),
    ],
    [badge(user.role)],
    [user.isActive ? badge(t('active'), 'good') : badge(t('disabled'), 'bad')],
  ];
  if (!edit) return tableRow(...cells);

  const editButton = el(
    'button',
    { className: 'small', ariaLabel: `${t('edit')}: ${name}` },
    t('edit'),
  );
  editButton.addEventListener('click', () => {
    edit(user);
  });
  const toggle = actionButton(t(user.isActive ? 'disable' : 'enable'), name, async () => {
    await api.request('PUT', path, { isActive: !user.isActive });
    const changed = userRow({ ...user, isActive: !user.isActive });
    row.replaceWith(changed);
    changed.querySelectorAll('button')[1]?.focus();
    return t('saved');
  });
  const signOut = actionButton(t('signOutEverywhere'), name, async () => {
    await api.request('DELETE', `${path}/sessions`);
    return t('signedOut');
  });
  const row = tableRow(...cells, [el('p', { className: 'buttons' }, editButton, toggle, signOut)]);
  return row;
}
