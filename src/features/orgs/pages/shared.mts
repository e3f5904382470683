import type { OrgRole, Page } from '../../../browser/client.mjs';
import { base } from '../../../browser/ui/api.mjs';
import { byId } from '../../../browser/ui/dom.mjs';
import { onClick } from '../../../browser/ui/feedback.mjs';
import { t } from '../../../browser/ui/texts.mjs';

export const orgPage = (id: string): string => `${base}/orgs/members?id=${encodeURIComponent(id)}`;

export const roleName = (role: OrgRole): string => t(`orgs.roles.${role}`);

/** Ties a list and its "more" button to a paged route. Returns the way to load it from the start. */
export function pagedList<Item>(
  id: string,
  read: (cursor: string | null) => Promise<Page<Item>>,
  toItem: (item: Item) => HTMLElement,
): () => Promise<void> {
  const [list, more] = [byId(id), byId(`${id}-more`)];
  let nextCursor: string | null = null;
  let latestLoad = 0;

  async function load(cursor: string | null): Promise<void> {
    const thisLoad = ++latestLoad;
    const page = await read(cursor);
    if (thisLoad !== latestLoad) return;
    if (!cursor) list.replaceChildren();
    list.append(...page.items.map(toItem));
    nextCursor = page.nextCursor;
    more.hidden = nextCursor === null;
    byId(`${id}-empty`).hidden = list.childElementCount > 0;
  }

  onClick(more, () => load(nextCursor));
  return () => load(null);
}

/** The rest stays as it is, so that nobody loses their place in a long list. */
export function dropItem(item: HTMLElement): void {
  item.parentElement?.focus({ preventScroll: true });
  item.remove();
}
