import type { Secured, WayIn } from '../client/types.mjs';
import { byId, dialogById, el, fill } from './dom.mjs';
import { t } from './texts.mjs';

function showCredentials(id: string, credentials: WayIn[]): void {
  const lines = credentials.map(({ kind, name }) =>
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
  showCredentials('secured-removed', removed);
  showCredentials('secured-kept', kept);
  dialogById('secured').showModal();
}
