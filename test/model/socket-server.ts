import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';

/** An application's echo server, behind `requireMember` if the address names an organisation. */
export async function startSocketServer({ requireAuth, requireMember }) {
  const sockets = new WebSocketServer({ noServer: true });
  const forMembers = requireMember();
  const server = createServer().on('upgrade', (req, socket, head) => {
    const guard = req.url.includes('org=') ? forMembers : requireAuth;
    guard(req, socket, () =>
      sockets.handleUpgrade(req, socket, head, (ws) => ws.on('message', (text) => ws.send(text))),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  return {
    /** Gives nothing if the guard refuses. */
    async dial(headers, orgId?: string) {
      const url = `ws://127.0.0.1:${port}/${orgId ? `?org=${orgId}` : ''}`;
      const socket = new WebSocket(url, { headers });
      try {
        await once(socket, 'open');
        return socket;
      } catch (error) {
        if (/response: 40[134]$/.test(error.message)) return undefined;
        throw error;
      }
    },
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      await once(server.close(), 'close');
    },
  };
}
