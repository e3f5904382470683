import { read, type Account } from '../ui/api.mjs';
import { fill, type Child } from '../ui/dom.mjs';

export const ME = '/api/users/me';

type View = (me: Account) => void | Promise<void>;
const views: View[] = [];

/** Runs when the page loads, and after each change. */
export const onAccount = (view: View): void => void views.push(view);

export async function showAccount(): Promise<Account> {
  const me = await read<Account>(ME);
  await Promise.all(views.map(async (view) => view(me)));
  return me;
}

/** Fills the summary of a setting, if the page has it. */
export function showState(id: string, ...content: Child[]): void {
  const state = document.getElementById(`${id}-state`);
  if (state) fill(state, ...content);
}

/** Someone who was sent here to set up a factor goes on to where they were heading. */
export function leaveIfEnrolled(): void {
  const next = document.getElementById('must-enrol')?.dataset.next;
  if (next) location.replace(next);
}
