import type { Response } from 'express';
import type { Page } from '../services/paging';

/** Not `res.json`: a reply that is never cached has no use for the ETag that it would compute. */
export function send(res: Response, body: object): void {
  res.setHeader('Content-Type', 'application/json; charset=utf-8');
  res.end(JSON.stringify(body));
}

export function sendPayload(res: Response, payload: unknown): void {
  send(res, { status: 'success', payload });
}

export function sendMessage(res: Response, message: string): void {
  send(res, { status: 'success', message });
}

export function sendPage<Item>(
  res: Response,
  page: Page<Item>,
  show: (item: Item) => unknown,
): void {
  const { items, nextCursor, total } = page;
  send(res, { status: 'success', payload: items.map(show), nextCursor, total });
}
