import { once } from 'node:events';
import {
  createServer,
  IncomingMessage,
  ServerResponse,
  type Server,
  type ServerOptions,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Express } from 'express';
import { ApiError, causeOf, propertyOf, SetupError, type ErrorCode } from './errors';
import { SECOND } from './lib/clock';
import { waitAtMost } from './lib/deadline';
import { refuseOnSocket } from './middleware/sockets';

const DRAIN_TIME = 10 * SECOND;

export interface Listening {
  port: number;
  /** Takes no new requests, and waits for those under way. */
  stop: () => Promise<void>;
}

export async function listen(app: Express, port: number, host?: string): Promise<Listening> {
  const server = createServer(
    {
      ...messageClassesFor(app),
      // A request is at most 16 KiB, so one that takes longer than this is never going to finish.
      requestTimeout: 10 * SECOND,
      connectionsCheckingInterval: SECOND,
      // Longer than the 60 s of most proxies, so that they close an idle connection and we do not.
      keepAliveTimeout: 65 * SECOND,
    },
    app,
  );
  server.on('clientError', refuseMalformed);
  try {
    await once(server.listen({ port, host, backlog: 2048 }), 'listening');
  } catch (error) {
    throw new SetupError(
      propertyOf(error, 'code') === 'EADDRINUSE'
        ? `Port ${port} is already in use; stop the other program, or set PORT to another number`
        : `Cannot listen (see HOST and PORT): ${causeOf(error)}`,
    );
  }
  return { port: (server.address() as AddressInfo).port, stop: () => drain(server) };
}

/**
 * Express swaps the prototype of every request and response, which V8 pays for on each later
 * property access. Objects that are born with that prototype make the swap a no-op. A request is
 * then about a tenth faster on Node 24, and over twice as fast on Node 20.
 */
function messageClassesFor(app: Express): ServerOptions {
  class Request extends IncomingMessage {}
  class Response<Of extends IncomingMessage> extends ServerResponse<Of> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
  return { IncomingMessage: Request, ServerResponse: Response };
}

async function drain(server: Server): Promise<void> {
  // A kept-alive connection would otherwise go on bringing new requests.
  server.prependListener('request', (_req, res) => res.setHeader('Connection', 'close'));
  const closeIdle = setInterval(() => {
    server.closeIdleConnections();
  }, 50);
  await waitAtMost(once(server.close(), 'close'), DRAIN_TIME);
  clearInterval(closeIdle);
  server.closeAllConnections();
}

const CLIENT_ERRORS: Record<string, ErrorCode> = {
  ERR_HTTP_REQUEST_TIMEOUT: 'REQUEST_TIMEOUT',
  HPE_HEADER_OVERFLOW: 'HEADERS_TOO_LARGE',
};

/** Requests that never reach Express still get the usual error body. */
function refuseMalformed(cause: Error, socket: Duplex): void {
  const error = new ApiError(CLIENT_ERRORS[String(propertyOf(cause, 'code'))] ?? 'INVALID_REQUEST');
  refuseOnSocket(socket, error);
}
