// The other language is another page, so what was typed crosses over in the tab's storage.
import { viewerId } from './api.mjs';
import { ifStorageWorks } from './carried.mjs';
import { byId } from './dom.mjs';
import { isSecret } from './secrets.mjs';

interface Typed {
  path: string;
  viewer: string | undefined;
  /** By the control's id. */
  values: Record<string, string | boolean>;
  openRows: boolean[];
  step: string | undefined;
}

const KEY = 'galleta_typed';

const rows = Array.from(document.querySelectorAll('details'));
const steps = Array.from(document.querySelectorAll<HTMLElement>('.step'));
const touched = new Set<HTMLInputElement | HTMLSelectElement>();

const kept = ifStorageWorks(() => {
  const typed = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Typed | null;
  sessionStorage.removeItem(KEY);
  return typed?.path === location.pathname && typed.viewer === viewerId() ? typed : undefined;
});

const isTick = (control: unknown): control is HTMLInputElement & { type: 'checkbox' } =>
  control instanceof HTMLInputElement && control.type === 'checkbox';

function note(control: unknown): HTMLInputElement | HTMLSelectElement | undefined {
  const isControl = control instanceof HTMLInputElement || control instanceof HTMLSelectElement;
  if (!isControl || !control.matches('form .field *') || control.closest('dialog')) {
    return undefined;
  }
  // A browser may write its storage to disk.
  if (!isSecret(control)) touched.add(control);
  return control;
}

/** A script that fills a form from the server calls this afterwards. */
export function restoreTyped(): void {
  for (const [id, value] of Object.entries(kept?.values ?? {})) {
    const control = note(document.getElementById(id));
    if (isTick(control)) control.checked = value === true;
    else if (control) control.value = String(value);
  }
}

function keep(): void {
  const values = Array.from(
    touched,
    (control) => [control.id, isTick(control) ? control.checked : control.value] as const,
  );
  const typed: Typed = {
    path: location.pathname,
    viewer: viewerId(),
    values: Object.fromEntries(values),
    openRows: rows.map(({ open }) => open),
    // Only where the steps take turns. A page may also show them all at once.
    step: steps.some(({ hidden }) => hidden) ? steps.find(({ hidden }) => !hidden)?.id : undefined,
  };
  ifStorageWorks(() => {
    sessionStorage.setItem(KEY, JSON.stringify(typed));
  });
}

export function keepTypedAcrossLanguages(): void {
  restoreTyped();
  rows.forEach((row, index) => (row.open ||= kept?.openRows[index] ?? false));
  if (steps.some(({ id }) => id === kept?.step)) {
    for (const step of steps) step.hidden = step.id !== kept?.step;
  }
  document.addEventListener('input', ({ target }) => note(target));
  byId('other-language').addEventListener('click', keep);
}
