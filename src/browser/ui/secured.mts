import type { Secured, WayIn } from '../client/types.mjs';
import { byId, el, fill, find } from './dom.mjs';
import { t } from './texts.mjs';

function showWays(id: string, ways: WayIn[]): void {
  const lines = ways.map(({ kind, name }) =>
    el('li', {}, t(`kinds.${kind}`), name && ': ', name && el('bdi', {}, name)),
  );
  fill(byId(id), ...(lines.length > 0 ? lines : [el('li', {}, t('nothingListed'))]));
}

/** Shows what securing an account removed, and what is left. */
export function showSecured(
  { removed, kept, sessionsEnded, invitationsEnded }: Secured,
  more = '',
): void {
  byId('secured-summary').textContent = [
    t('sessionsEnded', { count: sessionsEnded }),
    invitationsEnded && t('invitationsEnded', { count: invitationsEnded }),
    more,
  ]
    .filter(Boolean)
    .join(' ');
  showWays('secured-removed', removed);
  showWays('secured-kept', kept);
  find('#secured-dialog', HTMLDialogElement).showModal();
}
