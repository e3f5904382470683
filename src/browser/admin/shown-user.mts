import { hasCode, read, type Account } from '../ui/api.mjs';
import { byId, el, fill, type Child } from '../ui/dom.mjs';
import { t } from '../ui/texts.mjs';

export const shownId = new URLSearchParams(location.search).get('id') ?? '';
export const shownPath = `/api/users/${encodeURIComponent(shownId)}`;
/** The server leaves the editor out for those who may only look. */
export const mayManage = document.getElementById('editor') !== null;

/** Each runs when one user's page loads, and after each change. */
export const userViews: ((user: Account) => unknown)[] = [];

export async function loadUser(): Promise<void> {
  const user = await read<Account>(`${shownPath}?details=${String(mayManage)}`).catch(
    (error: unknown) => {
      // A manager may see, but not manage, someone who has more than they do.
      if (hasCode(error, 'FORBIDDEN')) return read<Account>(shownPath);
      throw error;
    },
  );
  await Promise.all(userViews.map((view) => view(user)));
}

/** Gives the message, once the page shows the change. */
export async function afterChange(message: string): Promise<string> {
  await loadUser();
  // The button that had the focus is gone.
  byId('actions').focus();
  return t(message);
}

export function showFact(name: string, content: (user: Account) => Child[]): void {
  userViews.push((user) => {
    fill(byId(`fact-${name}`), ...content(user));
  });
}

export function showList(
  name: string,
  items: HTMLElement[] | undefined,
  none = 'noneMasculine',
): void {
  byId(`${name}-card`).hidden = !items;
  fill(byId(name), ...(items?.length ? items : [el('li', { className: 'muted' }, t(none))]));
}
