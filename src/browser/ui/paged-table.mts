import { api } from './api.mjs';
import { byId, el, find, type Child } from './dom.mjs';
import { attempt, onClick } from './feedback.mjs';
import { formById, onSubmit, setValues, valuesOf, type Values } from './forms.mjs';
import { t } from './texts.mjs';

interface Page {
  payload: never[];
  nextCursor: string | null;
  total?: number;
}

interface Options {
  toQuery?: (filters: Values, isFirstPage: boolean) => Values;
  onPage?: (page: Page) => void;
}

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

function readFiltersFromUrl(form: HTMLFormElement): void {
  const given = Object.fromEntries(new URLSearchParams(location.search));
  form.querySelectorAll('select').forEach((select) => {
    const value = given[select.name];
    // Another application may have given its users a role that nobody defined.
    if (value && !Array.from(select.options).some((option) => option.value === value)) {
      select.append(el('option', { value }, value));
    }
  });
  setValues(form, given);
}

/** So that the filters survive a reload, a bookmark and a change of language. */
function writeFiltersToUrl(filters: Values): void {
  const query = new URLSearchParams(Object.entries(filters).filter(([, value]) => value));
  history.replaceState(
    null,
    '',
    Object.assign(new URL(location.href), { search: query.toString() }),
  );
  const otherLanguage = find('#other-language', HTMLAnchorElement);
  query.set('lang', otherLanguage.lang);
  otherLanguage.search = query.toString();
}

/** Ties the page's filters, table and "more" button to a paged route. Returns a function that reloads. */
export function pagedTable(
  path: string,
  toRow: (item: never) => HTMLElement,
  { toQuery = (values) => values, onPage }: Options,
): () => Promise<void> {
  const form = formById('filters');
  let filters: Values = {};
  let nextCursor: string | null = null;
  let latestLoad = 0;

  async function load(cursor: string): Promise<void> {
    const thisLoad = ++latestLoad;
    const search = new URLSearchParams({ ...toQuery(filters, !cursor), cursor }).toString();
    const page = await api.request<Page>('GET', `${path}?${search}`);
    if (thisLoad !== latestLoad) return;
    if (!cursor) byId('rows').replaceChildren();
    byId('rows').append(...page.payload.map(toRow));
    nextCursor = page.nextCursor;
    byId('more').hidden = nextCursor === null;
    byId('empty').textContent = byId('rows').childElementCount === 0 ? t('nothing') : '';
    onPage?.(page);
  }

  function reload(): Promise<void> {
    filters = valuesOf(form);
    writeFiltersToUrl(filters);
    return load('');
  }

  readFiltersFromUrl(form);
  onSubmit('filters', reload);
  form.addEventListener('change', ({ target }) => {
    if (target instanceof HTMLSelectElement) attempt(reload);
  });
  onClick(byId('more'), () => load(nextCursor ?? ''));
  attempt(reload);
  return reload;
}
