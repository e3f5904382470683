import { api, read, type Account } from '../ui/api.mjs';
import { byId, el, fill } from '../ui/dom.mjs';
import { actionButton, attempt } from '../ui/feedback.mjs';
import { formById, onSubmit } from '../ui/forms.mjs';
import { t, textIfAny } from '../ui/texts.mjs';

interface Role {
  name: string;
  description: string;
  permissions: string[];
}

interface Permission {
  code: string;
  description: string;
}

const BUILT_IN_ROLES = ['admin', 'user'];
const rolePath = (name: string): string => `/api/roles/${encodeURIComponent(name)}`;

/** Saves run one after another, so that two quick clicks on one role both count. */
let lastSave: Promise<unknown> = Promise.resolve();

async function grant(
  name: string,
  code: string,
  box: HTMLInputElement,
  isGranted: boolean,
): Promise<string> {
  try {
    // Read again, or this would undo what another administrator changed since the page loaded.
    const held =
      (await read<Role[]>('/api/roles')).find((role) => role.name === name)?.permissions ?? [];
    const others = held.filter((other) => other !== code);
    await api.request('PUT', rolePath(name), {
      permissions: isGranted ? [...others, code] : others,
    });
    return t('saved');
  } catch (error) {
    box.checked = !isGranted;
    throw error;
  }
}

/** What to ask before a change that is easily regretted. */
function questionFor(role: string, code: string, isGranted: boolean, me: Account): string | false {
  if (!isGranted) {
    const losesIt = role === me.role && me.permissions[code] === undefined;
    return losesIt && t('confirmOwnRole', { role, code });
  }
  // Everyone who registers gets the role user, and the built-in permissions are an administrator's.
  const meaning = textIfAny(code);
  return role === 'user' && meaning !== undefined && t('confirmEveryone', { code, meaning });
}

function checkbox({ name, permissions }: Role, code: string, me: Account): HTMLElement {
  const box = el('input', {
    type: 'checkbox',
    checked: permissions.includes(code),
    disabled: name === 'admin',
    ariaLabel: `${name}: ${code}`,
  });
  box.addEventListener('change', () => {
    const { checked } = box;
    const question = questionFor(name, code, checked, me);
    if (question && !confirm(question)) {
      box.checked = !checked;
      return;
    }
    const saving = lastSave.then(() => grant(name, code, box, checked));
    lastSave = saving.catch(() => undefined);
    attempt(() => saving);
  });
  return box;
}

function deleteButton(name: string, path: string): HTMLElement {
  return actionButton(t('delete'), name, async () => {
    if (!confirm(t('confirmDelete', { name }))) return undefined;
    await api.request('DELETE', path);
    await showGrid();
    return t('deleted');
  });
}

async function showGrid(): Promise<void> {
  const [me, roles, permissions] = await Promise.all([
    read<Account>('/api/users/me'),
    read<Role[]>('/api/roles'),
    read<Permission[]>('/api/permissions'),
  ]);
  const roleHeading = ({ name, description }: Role): HTMLElement =>
    el(
      'th',
      { scope: 'col', title: description },
      name,
      !BUILT_IN_ROLES.includes(name) && deleteButton(name, rolePath(name)),
    );
  const permissionRow = ({ code, description }: Permission): HTMLElement => {
    const builtInText = textIfAny(code);
    const heading = el(
      'th',
      { scope: 'row' },
      el('code', {}, code),
      !builtInText && deleteButton(code, `/api/permissions/${code}`),
      el('small', {}, builtInText ?? description),
    );
    return el('tr', {}, heading, ...roles.map((role) => el('td', {}, checkbox(role, code, me))));
  };
  const headings = el(
    'tr',
    {},
    el('th', { scope: 'col' }, t('permission')),
    ...roles.map(roleHeading),
  );
  fill(byId('grid'), el('thead', {}, headings), el('tbody', {}, ...permissions.map(permissionRow)));
}

for (const kind of ['role', 'permission']) {
  onSubmit(`new-${kind}`, async (values) => {
    await api.request('POST', `/api/${kind}s`, values);
    formById(`new-${kind}`).reset();
    await showGrid();
    return t('saved');
  });
}

attempt(showGrid);
