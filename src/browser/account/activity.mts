import { factsOf, sentenceOf, type AuditEvent } from '../admin/events.mjs';
import type { Page } from '../client/types.mjs';
import { connection } from '../ui/api.mjs';
import { item } from '../ui/dom.mjs';
import { pagedList } from '../ui/paged-list.mjs';
import { deviceName, formatTime } from '../ui/texts.mjs';
import { ME, onAccount } from './me.mjs';

const readActivity = (cursor: string | null): Promise<Page<AuditEvent>> =>
  connection.pageOf(`${ME}/activity`, { limit: 10, cursor });

function eventItem(event: AuditEvent): HTMLElement {
  const { time, address, userAgent } = event;
  const origin = address && `${deviceName(userAgent)} · ${address}`;
  return item(sentenceOf(event), [formatTime(time), factsOf(event), origin]);
}

export function setUpActivity(): void {
  onAccount(pagedList('activity', readActivity, eventItem));
}
