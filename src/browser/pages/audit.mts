import { badge, el } from '../ui/dom.mjs';
import type { Values } from '../ui/forms.mjs';
import { pagedTable, tableRow } from '../ui/paged-table.mjs';
import { deviceName, formatTime } from '../ui/texts.mjs';

interface AuditEvent {
  time: string;
  action: string;
  actor: { email: string } | null;
  subject: { email: string } | null;
  address: string;
  userAgent: string;
  details: Record<string, unknown>;
}

const ALARMING = ['login.failed', 'token.reused', 'pin.locked'];

function eventRow({
  time,
  action,
  actor,
  subject,
  address,
  userAgent,
  details,
}: AuditEvent): HTMLElement {
  const facts = Object.entries(details)
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .filter((fact) => !fact.startsWith('sessionId') && !fact.endsWith(': {}'));
  return tableRow(
    [el('time', { dateTime: time, title: time }, formatTime(time))],
    [badge(action, ALARMING.includes(action) ? 'bad' : ''), el('small', {}, facts.join(', '))],
    [actor?.email ?? '—'],
    [subject?.email ?? '—'],
    [address, el('small', { title: userAgent }, deviceName(userAgent))],
  );
}

/** The days are the reader's own, not UTC's. */
function withLocalDays({ from, to, ...rest }: Values): Values {
  const instant = (day: string | undefined, time: string): string =>
    day ? new Date(`${day}T${time}`).toISOString() : '';
  return { ...rest, from: instant(from, '00:00'), to: instant(to, '23:59:59.999') };
}

pagedTable('/api/audit', eventRow, withLocalDays);
