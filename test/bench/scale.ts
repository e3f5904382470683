import { loader } from './load';
import { inRounds, loginOf, median, percentile, round, startGalleta, whoAmI } from './rig';
import { latenciesAtFixedRate, timed } from './timed';

const asAdmin = (path, expected) => (session, admin) => ({
  path: path(session),
  headers: { cookie: admin.cookie },
  expected,
});

const searchInVain = asAdmin(() => '/api/users?search=nobody', '"payload":[]');

/** Counted over all runs, since a refresh token is for one use. */
let sent = 0;

const WORK = {
  login: [20, loginOf],
  refresh: [
    200,
    ({ refreshToken }) => ({
      method: 'POST',
      path: '/api/sessions/refresh',
      headers: { cookie: `refreshToken=${refreshToken}` },
      expected: 'refreshed',
    }),
  ],
  'page of users': [200, asAdmin(({ id }) => `/api/users?cursor=${id}`, '"first_name"')],
  'page of events': [200, asAdmin(({ id }) => `/api/audit?cursor=${id}`, '"action"')],
  "one user's events": [
    200,
    asAdmin(({ id }) => `/api/audit?user=${id}&action=login.succeeded`, '"action"'),
  ],
  'search by email': [200, asAdmin(({ email }) => `/api/users?search=${email}`, '"first_name"')],
  'search with no match': [3, searchInVain],
  'page of users with the exact total': [3, asAdmin(() => '/api/users?count=true', '"total"')],
};

/** The p99 of /current, while an administrator searches again and again. */
async function amidSearches({ server, sessions }) {
  const requests = whoAmI(sessions.slice(0, 1000));
  await loader(server, requests)(1);
  const until = Date.now() + 5000;
  async function search() {
    while (Date.now() < until) await timed(server, searchInVain(undefined, sessions[0]));
  }
  const [latencies] = await Promise.all([latenciesAtFixedRate(server, requests, 5), search()]);
  return round(percentile(latencies, 0.99), 1);
}

/** What the admin page asks for first. Median milliseconds at 1,000,000 users, against 10,000. */
export async function list(stores) {
  const firstPage = asAdmin(() => '/api/users?countUpTo=10001', '"total":1000');
  const table = {};
  for (const [name, seeded] of stores) {
    const sizes = [];
    for (const moreUsers of [5000, 995_000]) {
      const { store, sessions } = await seeded(5000, { sampled: 10, moreUsers });
      sizes.push({ server: await startGalleta(store), admin: sessions[0] });
    }
    const results = await inRounds(200, sizes, ({ server, admin }) =>
      timed(server, firstPage(undefined, admin)),
    );
    table[`the admin page's list, ${name}`] = compared(results);
    await Promise.all(sizes.map(({ server }) => server.close()));
  }
  return table;
}

function compared(results) {
  const [small, large] = results.map(median);
  return { '10,000': round(small), '1,000,000': round(large), ratio: round(large / small) };
}

/** Median milliseconds at 1,000,000 users, sessions and events, against 10,000. */
export async function scale(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const sizes = [];
    for (const rows of [10_000, 1_000_000]) {
      const { store, sessions } = await seeded(rows);
      sizes.push({ server: await startGalleta(store), sessions });
    }
    for (const [work, [count, requestFor]] of Object.entries(WORK)) {
      const results = await inRounds(count, sizes, (size) => {
        // From the newer half, so that a page after it is full.
        const half = size.sessions.length / 2;
        const session = size.sessions[half + ((sent++ * 7919) % half)];
        return timed(size.server, requestFor(session, size.sessions[0]));
      });
      table[`${work}, ${name}`] = compared(results);
    }
    table[`p99 of /current amid searches, ${name}`] = { '1,000,000': await amidSearches(sizes[1]) };
    await Promise.all(sizes.map(({ server }) => server.close()));
  }
  return table;
}
