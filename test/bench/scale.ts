import { inRounds, loginOf, median, round, startGalleta } from './rig';
import { timed } from './timed';

const asAdmin = (path, expected) => (session, admin) => ({
  path: path(session),
  headers: { cookie: admin.cookie },
  expected,
});

const WORK = {
  login: [40, loginOf],
  refresh: [
    400,
    ({ refreshToken }) => ({
      method: 'POST',
      path: '/api/sessions/refresh',
      headers: { cookie: `refreshToken=${refreshToken}` },
      expected: 'refreshed',
    }),
  ],
  'page of users': [400, asAdmin(({ id }) => `/api/users?cursor=${id}`, '"first_name"')],
  'page of events': [400, asAdmin(({ id }) => `/api/audit?cursor=${id}`, '"action"')],
  "one user's events": [
    400,
    asAdmin(({ id }) => `/api/audit?user=${id}&action=login.succeeded`, '"action"'),
  ],
  'search by email': [400, asAdmin(({ email }) => `/api/users?search=${email}`, '"first_name"')],
  'search with no match': [10, asAdmin(() => '/api/users?search=nobody', '"payload":[]')],
};

/** Median milliseconds at 100,000 users, sessions and events, against 10,000. */
export async function scale(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const sizes = [];
    for (const rows of [10_000, 100_000]) {
      const { store, sessions } = await seeded(rows);
      sizes.push({ server: await startGalleta(store), sessions, sent: 0 });
    }
    for (const [work, [count, requestFor]] of Object.entries(WORK)) {
      const results = await inRounds(count, sizes, (size) => {
        const session = size.sessions[1000 + ((size.sent++ * 7919) % 9000)];
        return timed(size.server, requestFor(session, size.sessions[0]));
      });
      const [small, large] = results.map(median);
      table[`${work}, ${name}`] = {
        '10,000': round(small),
        '100,000': round(large),
        ratio: round(large / small),
      };
    }
    await Promise.all(sizes.map(({ server }) => server.close()));
  }
  return table;
}
