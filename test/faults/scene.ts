// Two instances on one store, and the same few records at the start of every run.
import { DAY, HOUR, SECOND } from '../../src/lib/clock';
import { digestOf } from '../../src/lib/secrets';
import { BUILT_IN_PERMISSIONS, BUILT_IN_ROLES } from '../../src/models/built-ins';
import { NEVER, USER_DEFAULTS } from '../../src/models/records';
import { QuickVisitor } from '../model/quick-visitor';
import { startApi } from '../support/api';
import { gateOn } from '../support/gates';
import { newWebhookSecret } from '../support/receiver';
import { PASSWORD } from '../support/visitor';

const PEOPLE = {
  root: { role: 'admin' },
  eve: { role: 'admin' },
  ana: {},
  ben: { permissions: { SEE: true } },
  cai: {},
  dan: {},
};
const ORG_ROLES = { ana: 'owner', ben: 'owner', dan: 'member' };
export const ID = Object.fromEntries(
  [...Object.keys(PEOPLE), 'org', 'invitation'].map((name, index) => [
    name,
    String(index + 1).repeat(24),
  ]),
);
/** Of the link that ana has sent to cai. */
export const TOKEN = 'the token';

const ALL = { limit: 500 };
const emailOf = (name) => `${name}@example.com`;
const sorted = (lines) => lines.map((line) => JSON.stringify(line)).sort();

async function empty(store) {
  for (const { id } of await store.users.list(ALL)) await store.users.delete(id);
  for (const { id } of await store.orgs.list(ALL)) {
    await store.orgs.delete(id);
    await store.memberships.deleteMany({ orgId: id });
  }
  for (const name of ['sessions', 'invitations']) await store[name].deleteExpired(NEVER);
  const kept = { ...BUILT_IN_ROLES, ...BUILT_IN_PERMISSIONS, IMPERSONATE_USERS: '' };
  for (const catalogue of [store.roles, store.permissions]) {
    for (const { name, code, key = name ?? code } of await catalogue.list()) {
      if (!(key in kept)) await catalogue.deleteVersion(key, await catalogue.findVersion(key));
    }
  }
}

async function fill(store, passwordHash, now) {
  await store.permissions.insert({ code: 'SEE', description: '' });
  await store.roles.insert({ name: 'vet', description: '', permissions: ['SEE'], declared: [] });
  const proved = { passwordHash, emailVerified: true, emailClaimed: true };
  await store.users.insertMany(
    Object.entries(PEOPLE).map(([name, fields]) => ({
      ...USER_DEFAULTS,
      ...proved,
      id: ID[name],
      email: emailOf(name),
      ...fields,
    })),
  );
  await store.orgs.insertMany([{ id: ID.org, name: 'North' }]);
  await store.memberships.insertMany(
    Object.entries(ORG_ROLES).map(([name, role]) => ({
      id: ID[name],
      orgId: ID.org,
      userId: ID[name],
      role,
    })),
  );
  const to = { email: emailOf('cai'), emailKey: emailOf('cai'), role: 'owner' };
  await store.invitations.insertMany([
    {
      id: ID.invitation,
      orgId: ID.org,
      ...to,
      senderId: ID.ana,
      sentWith: null,
      digest: digestOf(TOKEN),
      expiresAt: now + DAY,
    },
  ]);
}

async function recordsIn(store) {
  const users = await store.users.list(ALL);
  const orgs = await store.orgs.list(ALL);
  const nameOf = (id) =>
    users.find((user) => user.id === id)?.email ??
    orgs.find((org) => org.id === id)?.name ??
    'gone';
  const memberships = await store.memberships.findByUsers(Object.values(ID));
  const invitations = await store.invitations.list({ orgId: ID.org, now: 0, ...ALL });
  return {
    users: sorted(
      users.map(
        ({ email, role, permissions, isActive, ban, phone, credentials, securityStamp }) => [
          ...[email, role, permissions, isActive, ban, phone, credentials.keys?.length],
          securityStamp ? 'new stamp' : 'first stamp',
        ],
      ),
    ),
    roles: sorted(
      [...(await store.roles.list()), ...(await store.permissions.list())]
        .filter(
          ({ name, code }) => !((name ?? code) in { ...BUILT_IN_ROLES, ...BUILT_IN_PERMISSIONS }),
        )
        .map(({ name, code, description, permissions }) => [
          name ?? code,
          description,
          permissions,
        ]),
    ),
    orgs: sorted(orgs.map(({ name }) => name)),
    members: sorted(
      memberships.map(({ orgId, userId, role }) => [nameOf(orgId), nameOf(userId), role]),
    ),
    invitations: sorted(
      invitations.map(({ email, role, senderId }) => [email, role, nameOf(senderId)]),
    ),
  };
}

/** The events, split wherever another person acts. */
function turnsIn(events) {
  const turns = [];
  for (const [index, { action, subjectEmail, actorEmail }] of events.entries()) {
    if (actorEmail !== events[index - 1]?.actorEmail) turns.push([]);
    turns.at(-1).push([action, subjectEmail, actorEmail]);
  }
  return turns;
}

/** Takes the events and the mail out of the store. */
async function outputOf(store) {
  const events = await store.audit.list(ALL);
  const webhooks = await store.deliveries.list(ALL);
  const mail = [];
  for (let job; (job = await store.mail.claim(NEVER, NEVER)); await store.mail.delete(job.id)) {
    mail.push([job.purpose, job.email]);
  }
  await store.audit.deleteBefore('g');
  await store.deliveries.keepNewest(0);
  return {
    // In the order of their requests, or a late write would pass for that of a later request.
    events: turnsIn(events).map(sorted),
    webhooks: sorted(webhooks.map(({ action }) => action)),
    mail: sorted(mail),
  };
}

export async function startScene(newStore) {
  let now = Date.UTC(2040, 0, 1);
  const overrides = { clock: { now: () => now }, sendMail: () => undefined };
  const settings = {
    ...newStore(),
    ...{ ORGS: 'on', IMPERSONATION: 'on', RATE_LIMIT: 'off' },
    // Nothing is sent, since no test here starts the sender.
    ...{
      WEBHOOK_URL: 'http://127.0.0.1:1/',
      WEBHOOK_SECRET: newWebhookSecret(),
      WEBHOOK_EVENTS: '*',
    },
  };
  const [faulty, sound] = [
    await startApi(settings, overrides),
    await startApi(settings, overrides),
  ];
  for (const {
    services: { feed, housekeeping, mail, background },
  } of [faulty, sound]) {
    // So that the only store calls are those of the change.
    for (const timed of [feed, housekeeping, mail]) timed.stop();
    Object.defineProperty(feed, 'age', { value: 0 });
    jest.spyOn(background, 'run').mockReturnValue(undefined);
  }
  const { store, feed, finisher, housekeeping, background, hasher, signIn, accounts } =
    sound.services;
  const passwordHash = await hasher.hash(PASSWORD, '');
  let tokens = {};

  const scene = {
    faulty,
    sound,
    gate: gateOn(faulty.services.store),

    async reset(names) {
      await empty(store);
      await fill(store, passwordHash, now);
      tokens = {};
      for (const name of names) {
        const proof = { user: await accounts.get(ID[name]), method: 'application' };
        const client = { address: '', userAgent: '' };
        tokens[name] = (await signIn.admit(proof, { kind: 'web', client })).access.value;
      }
      await outputOf(store);
      await feed.announce(['everything']);
      await scene.whoGetsIn();
      await faulty.services.feed['poll']();
      await faulty.services.background.close();
    },

    /** Gives the error's code, or else the status. */
    async send(instance, [name, method, path, body]) {
      const headers = name in PEOPLE ? { authorization: `Bearer ${tokens[name]}` } : {};
      const reply = await new QuickVisitor(instance, headers).send(method, path, body);
      now++;
      return reply.body.code ?? reply.status;
    },

    /** Long enough for any lease to end. */
    wait: () => (now += 21 * SECOND),

    /** As the sound instance remembers it, so a change that was not announced shows. */
    async whoGetsIn() {
      await feed['poll']();
      await background.close();
      const verdicts = [];
      for (const name of Object.keys(tokens)) {
        for (const path of ['/api/sessions/check', '/api/sessions/check?permission=SEE']) {
          verdicts.push([name, path, await scene.send(sound, [name, 'get', path])]);
        }
      }
      return sorted(verdicts);
    },

    /** What is there once the sound instance has finished whatever was left. */
    async outcome() {
      scene.wait();
      await finisher.finishOverdue();
      const whoGetsIn = await scene.whoGetsIn();
      const records = await recordsIn(store);
      now += 2 * HOUR;
      await finisher.finishOverdue();
      await housekeeping.sweep();
      const left = [(await store.journal.list({})).length, await store.memberships.count('')];
      return { ...records, whoGetsIn, ...(await outputOf(store)), left };
    },

    close: () => Promise.all([faulty.close(), sound.close()]),
  };
  return scene;
}
