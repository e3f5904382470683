import type { Response } from 'express';
import type { Page } from '../services/paging';

const destinations = new WeakMap<Response, string>();

/** From now on, a success on this response is a redirect. */
export function redirectOnSuccess(res: Response, address: string): void {
  destinations.set(res, address);
}

export function seeOther(res: Response, address: string): void {
  res.status(303).location(address).end();
}

/** Not `res.json`: a reply that is never cached has no use for the ETag that it would compute. */
export function send(res: Response, body: object): void {
  const destination = destinations.get(res);
  if (destination !== undefined) {
    seeOther(res, destination);
    return;
  }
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
