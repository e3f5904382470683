import { factsOf, sentenceOf, type AuditEvent } from '../admin/events.mjs';
import type { Page } from '../client/types.mjs';
import { api } from '../ui/api.mjs';
import { item } from '../ui/dom.mjs';
import { pagedList } from '../ui/paged-list.mjs';
import { deviceName, formatTime } from '../ui/texts.mjs';
import { ME, onAccount } from './me.mjs';

async function readActivity(cursor: string | null): Promise<Page<AuditEvent>> {
  const { payload, nextCursor } = await api.request<{
    payload: AuditEvent[];
    nextCursor: string | null;
  }>('GET', `${ME}/activity?limit=10&cursor=${cursor ?? ''}`);
  return { items: payload, nextCursor };
}

function eventItem(event: AuditEvent): HTMLElement {
  const { time, address, userAgent } = event;
  const origin = address && `${deviceName(userAgent)} · ${address}`;
  return item(sentenceOf(event), [formatTime(time), factsOf(event), origin]);
}

export function setUpActivity(): void {
  onAccount(pagedList('activity', readActivity, eventItem));
}
