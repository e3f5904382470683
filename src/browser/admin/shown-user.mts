import type { Account } from '../ui/api.mjs';
import { byId, el, fill, type Child } from '../ui/dom.mjs';
import { t } from '../ui/texts.mjs';

/** Each runs when one user's page loads, and after each change. */
export const userViews: ((user: Account) => void)[] = [];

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
