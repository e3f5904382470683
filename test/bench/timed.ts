import http from 'node:http';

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
