// socket.io starts with HTTP long polling: its handshake gives the client an id, `sid`, and each
// later request names it. So does the upgrade that moves the connection to a WebSocket.
import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { clearTimeout, setTimeout } from 'node:timers';
import { MINUTE } from '../lib/clock';
import { isResponse } from './authenticate';

/** With JSONP the quotes are escaped. */
const SID = /"sid\\?":\\?"([^"\\]+)/;

/** The requests that share one `sid`, to be closed as one. */
export class PollingConnection extends EventEmitter {
  destroyed = false;
  private readonly open = new Set<IncomingMessage>();
  private readonly idleTimer: NodeJS.Timeout;

  /** Nothing tells when a client has left, but one that is there always has a request open. */
  constructor(idleLimit = MINUTE) {
    super();
    this.idleTimer = setTimeout(() => {
      if ([...this.open].every(({ socket }) => socket.destroyed)) this.destroy();
      else this.idleTimer.refresh();
    }, idleLimit).unref();
  }

  add(req: IncomingMessage, res: object): void {
    if (this.open.has(req)) return;
    this.open.add(req);
    // After a poll, its socket goes on to serve other requests.
    (isResponse(res) ? res : req.socket).once('close', () => {
      this.open.delete(req);
      if (!this.destroyed) this.idleTimer.refresh();
    });
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    clearTimeout(this.idleTimer);
    for (const { socket } of this.open) socket.destroy();
    this.emit('close');
  }
}

/** A middleware is not told the `sid`, so this reads it from the reply, before the client can. */
export function onSid(res: ServerResponse, listener: (sid: string) => void): void {
  // So that the reply is not compressed.
  delete res.req.headers['accept-encoding'];
  let body = '';
  for (const name of ['write', 'end'] as const) {
    const original = res[name].bind(res);
    const reading = (...given: unknown[]): unknown => {
      const [chunk] = given;
      if (typeof chunk === 'string' || Buffer.isBuffer(chunk)) body += chunk.toString();
      const sid = name === 'end' && SID.exec(body)?.[1];
      if (sid) listener(sid);
      return Reflect.apply(original, res, given);
    };
    Object.assign(res, { [name]: reading });
  }
}
