import type { Page } from '../client/types.mjs';
import { byId } from './dom.mjs';
import { onClick } from './feedback.mjs';

/** Ties a list and its "more" button to a paged route. Returns a function that loads it from the start. */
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
