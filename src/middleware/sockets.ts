import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { setTimeout } from 'node:timers';
import type { ApiError } from '../errors';
import type { Demand } from '../services/access/policy';
import type { SessionRef } from '../services/sessions/claims';
import type { SessionWatcher } from '../services/sessions/session-watcher';
import { errorBody } from './error-handler';
import { isResponse } from './recogniser';

/** Lets the application's own listener say goodbye first. */
const GRACE = 100;

/** Answers where there is no response object to answer with. */
export function refuseOnSocket(socket: Duplex, error: ApiError): void {
  const body = JSON.stringify(errorBody(error));
  const head = [
    `HTTP/1.1 ${error.status} ${STATUS_CODES[error.status] ?? ''}`,
    'Content-Type: application/json; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(body)}`,
    'Connection: close',
  ];
  if (socket.writable) socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  socket.destroy();
}

/** A connection that a guard let in closes when its session ends, or no longer meets the demand. */
export function closeWithSession(
  req: IncomingMessage,
  res: unknown,
  watcher: SessionWatcher,
  session: SessionRef,
  demand: Demand,
): void {
  const { socket } = req;
  // A long poll borrows a connection that will go on to serve other requests.
  const holder = isResponse(res) ? res : req.headers.upgrade !== undefined && socket;
  if (!holder || socket.destroyed) return;
  const stop = watcher.watch(session, () => setTimeout(() => holder.destroy(), GRACE), [demand]);
  holder.once('close', stop);
}
