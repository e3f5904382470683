import { GalletaError } from '../client.mjs';
import { byId, find } from './dom.mjs';
import { leaveIfSignedOut } from './feedback.mjs';
import { explain } from './texts.mjs';

export type Values = Record<string, string>;

/** A string that it resolves with is shown as the form's message of success. */
type Submit = (values: Values, submitter: HTMLElement | null) => Promise<unknown>;

const FIELD_OF_CODE: Record<string, string> = {
  UNKNOWN_USER: 'email',
  INCORRECT_PASSWORD: 'password',
};

export const formById = (id: string): HTMLFormElement => find(`#${id}`, HTMLFormElement);

export function valuesOf(form: HTMLFormElement): Values {
  const values: Values = {};
  new FormData(form).forEach((value, name) => {
    if (typeof value === 'string') values[name] = value;
  });
  form.querySelectorAll<HTMLInputElement>('[type=checkbox][name]').forEach((box) => {
    values[box.name] = String(box.checked);
  });
  return values;
}

/** Only what was changed is sent, so an old value that today's rules refuse does no harm. */
export const changedSince = (before: Values, values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).filter(([name, value]) => value !== (before[name] ?? '')),
  );

export function setValues(form: HTMLFormElement, values: object): void {
  for (const [name, value] of Object.entries(values)) {
    const control = form.elements.namedItem(name);
    const isControl = control instanceof HTMLInputElement || control instanceof HTMLSelectElement;
    if (!isControl) continue;
    if (control instanceof HTMLInputElement && control.type === 'checkbox') {
      control.checked = value === true;
    } else {
      control.value = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
    }
  }
}

function say(form: HTMLFormElement, text: string, tone = ''): void {
  Object.assign(find('.note', HTMLElement, form), { textContent: text, className: `note ${tone}` });
}

export function clearMessages(form: HTMLFormElement): void {
  say(form, '');
  form.querySelectorAll('.error').forEach((error) => (error.textContent = ''));
  form.querySelectorAll('input, select').forEach((input) => (input.ariaInvalid = null));
}

/** Beside the field at fault if the form has it, and under the form otherwise. */
export function showError(form: HTMLFormElement, error: unknown): void {
  const field =
    error instanceof GalletaError ? (error.field ?? FIELD_OF_CODE[error.code]) : undefined;
  const input = form.elements.namedItem(field ?? '');
  const isControl = input instanceof HTMLInputElement || input instanceof HTMLSelectElement;
  if (isControl && document.getElementById(`${input.id}-error`)) {
    byId(`${input.id}-error`).textContent = explain(error);
    input.ariaInvalid = 'true';
    input.focus();
  } else {
    say(form, explain(error), 'bad');
    find('.note', HTMLElement, form).scrollIntoView({ block: 'nearest' });
  }
}

/** Does nothing on a page that lacks the form. */
export function onSubmit(id: string, submit: Submit): void {
  const form = document.getElementById(id);
  if (!(form instanceof HTMLFormElement)) return;
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    clearMessages(form);
    submit(valuesOf(form), event.submitter)
      .then((message) => {
        if (typeof message === 'string') say(form, message, 'good');
      })
      .catch((error: unknown) => {
        if (!leaveIfSignedOut(error)) showError(form, error);
      })
      .finally(() => (form.ariaBusy = null));
  });
}
