export type Child = Node | string | false | null | undefined;

/** Builds an element. Strings become text nodes, so what users wrote can never become markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

export function find<Found extends Element>(
  selector: string,
  type: new () => Found,
  within: ParentNode = document,
): Found {
  const element = within.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}`);
}

export const byId = (id: string): HTMLElement => find(`#${id}`, HTMLElement);

export const dialogById = (id: string): HTMLDialogElement =>
  find(`#${id}-dialog`, HTMLDialogElement);

/** Does nothing on a page that lacks the button. */
export function whenClicked(id: string, act: (label: string) => void): void {
  const button = document.getElementById(id);
  button?.addEventListener('click', () => {
    act(button.textContent);
  });
}

/** One line of an `.items` list. */
export const item = (
  title: string,
  facts: (string | false | null)[],
  ...actions: Child[]
): HTMLElement =>
  el(
    'li',
    {},
    el(
      'div',
      {},
      el('strong', {}, el('bdi', {}, title)),
      el('small', {}, facts.filter(Boolean).join(' · ')),
    ),
    ...actions,
  );

export const badge = (text: string, tone = ''): HTMLElement =>
  el('span', { className: `badge ${tone}` }, text);
