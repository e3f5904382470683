import http from 'node:http';
import { sleep } from '../support/waiting';

const agent = new http.Agent({ keepAlive: true });

/** One request, and the milliseconds from `dueAt` until its checked reply. */
export function timed(server, { path, body, expected, ...options }, dueAt = performance.now()) {
  return new Promise<number>((resolve, reject) => {
    const request = http.request(server.url + path, { agent, ...options }, (reply) => {
      let text = '';
      reply.setEncoding('utf8').on('data', (chunk) => (text += chunk));
      reply.on('end', () => {
        if (reply.statusCode === 200 && text.includes(expected)) resolve(performance.now() - dueAt);
        else reject(new Error(`${path} answered ${reply.statusCode}`));
      });
    });
    request.on('error', reject).end(body);
  });
}

const RATE = 500;

/** Sends on a schedule and times from the schedule, so a stall cannot hide by slowing the sender. */
export async function latenciesAtFixedRate(server, requests, seconds) {
  const startedAt = performance.now();
  const replies = [];
  for (let n = 0; n < RATE * seconds; n++) {
    const dueAt = startedAt + (1000 * n) / RATE;
    while (performance.now() < dueAt) await sleep(1);
    replies.push(timed(server, requests[n % requests.length], dueAt));
  }
  return Promise.all(replies);
}
