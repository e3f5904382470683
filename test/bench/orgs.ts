import path from 'node:path';
import { createIdMaker } from '../../src/lib/ids';
import { times } from '../support/visitor';
import { parseConfig, wire } from '../support/wiring';
import { race } from './rates';
import { inRounds, median, round, SESSIONS, SETTINGS, startGalleta, whoAmI } from './rig';
import { seed } from './seed';
import { timed } from './timed';

const SMALL = 100;

/** Everyone is in the large organisation, and the first hundred in the small one too. */
async function seedOrgs(store, sessions) {
  const services = await wire(parseConfig({ ...SETTINGS, ...store }));
  const newId = createIdMaker(Date);
  const orgs = [SMALL, SESSIONS].map((size) => ({ id: newId(), size, middle: '' }));
  for (const org of orgs) {
    const memberships = times(org.size, (n) => ({
      id: newId(),
      orgId: org.id,
      userId: sessions[n].id,
      role: n === 0 ? 'owner' : 'member',
    }));
    org.middle = memberships[Math.floor(0.6 * org.size)].id;
    await services.store.memberships.insertMany(memberships);
    await services.store.orgs.insertMany([{ id: org.id, name: `Of ${org.size}` }]);
  }
  await services.close();
  return orgs;
}

const LISTS = {
  'first page of members': ({ id }) => [`/api/orgs/${id}/members`, '"joinedAt"'],
  'a later page': ({ id, middle }) => [`/api/orgs/${id}/members?cursor=${middle}`, '"joinedAt"'],
  'its one owner': ({ id }) => [`/api/orgs/${id}/members?role=owner`, '"owner"'],
};

/** `requireMember` against `requireAuth` on one server, and lists at 10,000 members against 100. */
export async function orgs(stores) {
  const table = {};
  for (const [name, , newStore] of stores) {
    const { store, sessions } = await seed(newStore(), SESSIONS);
    const sizes = await seedOrgs(store, sessions);
    const server = await startGalleta(store, [path.join(__dirname, 'orgs-host.mjs')]);
    const [auth, member] = ['auth', 'member'].map((guard) =>
      whoAmI(sessions, `/shelters/${sizes[1].id}/${guard}`),
    );
    const against = [`requireAuth, ${name}`];
    Object.assign(
      table,
      await race([
        { name: against[0], server, requests: auth },
        { name: `requireMember, ${name}`, server, requests: member, against },
      ]),
    );
    for (const [list, requestFor] of Object.entries(LISTS)) {
      const results = await inRounds(100, sizes, (org) => {
        const [path, expected] = requestFor(org);
        return timed(server, { path, expected, headers: { cookie: sessions[0].cookie } });
      });
      const [small, large] = results.map(median);
      table[`${list}, ${name}`] = {
        ratios: `${round(large / small)} times as long`,
        note: `${round(small)} ms at 100, ${round(large)} ms at 10,000`,
      };
    }
    await server.close();
  }
  return table;
}
