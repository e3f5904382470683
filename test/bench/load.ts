// A general load generator takes most of a second to start, and much of the core that mongod needs.
// This one keeps its connections, so that contenders can take turns faster than the machine drifts.
import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:net';
import { times } from '../support/visitor';

function bytesOf({ method = 'GET', path, headers = {}, body = '' }) {
  const all = { host: 'localhost', ...headers, ...(body && { 'content-length': body.length }) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body}`;
}

function isWhole(reply) {
  const bodyAt = reply.indexOf('\r\n\r\n') + 4;
  return bodyAt > 4 && reply.length >= bodyAt + Number(/content-length: (\d+)/i.exec(reply)[1]);
}

const cpuSecondsOf = (pid) =>
  fs
    .readdirSync(`/proc/${pid}/task`)
    .reduce(
      (sum, thread) =>
        sum + parseInt(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')),
      0,
    ) / 1e9;

/** Sends `requests` in a circle. Each reply must be a 200 that holds its request's `expected`. */
export function loader(server, requests, connections = 32) {
  const sockets = [];
  let sent = 0;

  async function keepAsking(n, shouldGoOn) {
    if (!sockets[n]?.writable) {
      sockets[n] = connect(Number(new URL(server.url).port), '127.0.0.1').setEncoding('latin1');
      await once(sockets[n].unref(), 'connect');
    }
    const socket = sockets[n].removeAllListeners('data').removeAllListeners('close');
    await new Promise((resolve, reject) => {
      let request, reply;
      function ask() {
        [request, reply] = [requests[sent++ % requests.length], ''];
        socket.write(bytesOf(request), 'latin1');
      }
      socket.once('close', () => reject(new Error(`${server.url} hung up`)));
      socket.on('data', (text) => {
        if (!isWhole((reply += text))) return;
        if (!reply.startsWith('HTTP/1.1 200') || !reply.includes(request.expected))
          reject(new Error(`${request.path} answered ${reply.slice(0, 12)}`));
        else if (shouldGoOn()) ask();
        else resolve(undefined);
      });
      ask();
    });
  }

  /** For this many seconds, and at least this many requests. */
  return async (seconds, atLeast = 0) => {
    const [before, cpuBefore, startedAt] = [
      sent,
      cpuSecondsOf(server.child.pid),
      performance.now(),
    ];
    const elapsed = () => (performance.now() - startedAt) / 1000;
    const shouldGoOn = () => elapsed() < seconds || sent - before < atLeast;
    await Promise.all(times(connections, (n) => keepAsking(n, shouldGoOn)));
    const [count, cpu] = [sent - before, cpuSecondsOf(server.child.pid) - cpuBefore];
    return { rate: count / elapsed(), microseconds: (1e6 * cpu) / count };
  };
}
