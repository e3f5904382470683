import { api } from './api.mjs';
import { byId, el, type Child } from './dom.mjs';
import { attempt, onClick } from './feedback.mjs';
import { formById, onSubmit, valuesOf, type Values } from './forms.mjs';
import { t } from './texts.mjs';

/** A row of the page's table. Each cell names its column, for the layout on a phone. */
export function tableRow(...cells: Child[][]): HTMLTableRowElement {
  const headings = document.querySelectorAll('thead th');
  const toCell = (content: Child[], index: number): HTMLElement => {
    const cell = el('td', {}, el('div', {}, ...content));
    cell.dataset.label = headings[index]?.textContent;
    return cell;
  };
  return el('tr', {}, ...cells.map(toCell));
}

/** Ties the page's filters, table and "more" button to a paged route. Returns a way to reload. */
export function pagedTable(
  path: string,
  toRow: (item: never) => HTMLElement,
  toQuery = (filters: Values): Values => filters,
): () => Promise<void> {
  let query: Values = {};
  let nextCursor: string | null = null;
  let latestLoad = 0;

  async function load(cursor: string): Promise<void> {
    const thisLoad = ++latestLoad;
    const search = new URLSearchParams({ ...query, cursor }).toString();
    const page = await api.request<{ payload: never[]; nextCursor: string | null }>(
      'GET',
      `${path}?${search}`,
    );
    if (thisLoad !== latestLoad) return;
    if (!cursor) byId('rows').replaceChildren();
    byId('rows').append(...page.payload.map(toRow));
    nextCursor = page.nextCursor;
    byId('more').hidden = nextCursor === null;
    byId('empty').textContent = byId('rows').childElementCount === 0 ? t('nothing') : '';
  }

  function reload(): Promise<void> {
    query = toQuery(valuesOf(formById('filters')));
    return load('');
  }

  onSubmit('filters', reload);
  onClick(byId('more'), () => load(nextCursor ?? ''));
  attempt(reload);
  return reload;
}
