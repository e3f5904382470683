import { hasCode } from '../ui/api.mjs';
import { byId } from '../ui/dom.mjs';
import { formById, showError, type Values } from '../ui/forms.mjs';

export const { next = '/' } = byId('login').dataset;

/** What the first step does when it is sent by another button than its own, by that button's id. */
export const otherButtons = new Map<string, (values: Values) => Promise<void>>();

export function showStep(id: string): void {
  document.querySelectorAll<HTMLElement>('.step').forEach((step) => (step.hidden = step.id !== id));
  byId(id).querySelector('input')?.focus();
}

/** Goes on to `next`, which the server has checked, or to whichever step the reply asks for. */
export async function enter(signingIn: Promise<unknown>): Promise<void> {
  try {
    await signingIn;
    location.replace(next);
  } catch (error) {
    byId('verify-again').hidden = !hasCode(error, 'EMAIL_NOT_VERIFIED');
    if (hasCode(error, 'SECOND_FACTOR_REQUIRED')) showStep('second-factor');
    else if (hasCode(error, 'INVALID_CHALLENGE')) {
      showStep('login');
      showError(formById('login'), error);
    } else throw error;
  }
}
