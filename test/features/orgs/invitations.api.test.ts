import { HOUR } from '../../../src/lib/clock';
import { startApi } from '../../support/api';
import { current_password } from '../../support/factors';
import { startSmtp } from '../../support/smtp';
import { onBothStores } from '../../support/stores';
import { newPerson, signUp } from '../../support/visitor';
import { accept, orgOn, outcomeOf } from './scene';

const ME = '/api/users/me';

let smtp;
beforeAll(async () => (smtp = await startSmtp()));
afterAll(() => smtp.close());

onBothStores((newStore) => {
  let api, admin;
  beforeAll(async () => {
    api = await startApi({
      ...newStore(),
      ORGS: 'on',
      EMAIL_SIGN_IN: 'on',
      SMTP_URL: smtp.url,
      RATE_LIMIT: 'off',
    });
    admin = await api.signedIn({ role: 'admin' });
  });
  afterAll(() => api.close());

  /** Ben has sent one invitation by a key, to the intruder's own account. */
  async function scene(keyFields = {}) {
    const org = await orgOn(api, smtp, ['owner', 'owner']);
    const [[ana, ben], intruder] = [org.people, await api.signedIn()];
    const key = (await ben.post(`${ME}/keys`, { name: 'k', current_password, ...keyFields })).body
      .payload;
    const script = api.visitor({ authorization: `Bearer ${key.key}` });
    const { token } = await org.invite(script, intruder.person.email, 'owner');
    const listed = async () => (await ana.get(`${org.path}/invitations`)).body.payload;
    return { ...org, ana, ben, intruder, key, token, listed, user: `/api/users/${ben.id}` };
  }

  async function resetPassword({ ben: { person } }) {
    await api.visitor().post('/api/auth/requestPassword', { email: person.email });
    const { token } = await smtp.take(person.email);
    await api.visitor().post('/api/auth/resetPassword', { token, password: 'a new password' });
  }

  test.each([
    [
      'its sender secures the account',
      'sender-secured',
      ({ ben }) => ben.post(`${ME}/secure`, { current_password }),
    ],
    ['an administrator does', 'sender-secured', ({ user }) => admin.post(`${user}/secure`)],
    ['the password is reset', 'sender-secured', resetPassword],
    [
      'an administrator sets the password',
      'sender-secured',
      ({ user }) => admin.put(user, { password: 'a new password' }),
    ],
    ['the factors are cleared', 'sender-secured', ({ user }) => admin.delete(`${user}/factors`)],
    [
      'the key that sent it is deleted',
      'key-deleted',
      ({ ben, key }) => ben.delete(`${ME}/keys/${key._id}`),
    ],
    [
      'its sender is banned',
      'sender-disabled',
      ({ user }) => admin.post(`${user}/ban`, { reason: 'Spam' }),
    ],
    ['its sender leaves', 'sender-left', ({ ben, at }) => ben.delete(at(ben))],
    [
      'its sender is demoted',
      'sender-demoted',
      ({ ana, ben, at }) => ana.put(at(ben), { role: 'admin' }),
    ],
    ['its sender is deleted', 'sender-deleted', ({ user }) => admin.delete(user)],
  ])('an invitation is withdrawn, on record, when %s', async (_name, cause, end) => {
    const given = await scene();
    await end(given);
    expect([outcomeOf(await accept(given.intruder, given.token)), await given.listed()]).toEqual([
      'INVALID_LINK',
      [],
    ]);
    const events = (await admin.get('/api/audit?action=invitation.withdrawn')).body.payload;
    expect(events.filter(({ details }) => details.orgId === given.id)).toMatchObject([
      { subject: { email: given.intruder.person.email }, details: { cause } },
    ]);
  });

  test('securing says how many it ended', async () => {
    const { ben, invite } = await scene();
    await invite(ben, newPerson().email);
    expect(
      (await ben.post(`${ME}/secure`, { current_password })).body.payload.invitationsEnded,
    ).toBe(2);
  });

  test("the sender's own new password, and the deletion of another key, spare it", async () => {
    const { ben, intruder, token } = await scene();
    const other = (await ben.post(`${ME}/keys`, { name: 'other', current_password })).body.payload;
    await ben.delete(`${ME}/keys/${other._id}`);
    await ben.put(`${ME}/password`, { current_password, password: 'a new password' });
    expect((await accept(intruder, token)).status).toBe(200);
  });

  test('it lasts no longer than the key that sent it', async () => {
    const [{ expiresAt }] = await (await scene({ expiresIn: '1h' })).listed();
    expect(Date.parse(expiresAt)).toBeLessThanOrEqual(api.clock.now() + HOUR);
  });

  test('one whose sender another program has deleted is not listed', async () => {
    const { ben, listed } = await scene();
    await api.services.store.users.delete(ben.id);
    expect(await listed()).toEqual([]);
  });

  test('the list reads each sender once, however many they have sent', async () => {
    const { path, people, invite } = await orgOn(api, smtp, ['owner', 'admin']);
    const [ana, ben] = people;
    for (const sender of [ana, ben, ben, ben]) await invite(sender, newPerson().email);
    const find = jest.spyOn(api.services.store.memberships, 'findByUsers');
    const { payload } = (await ana.get(`${path}/invitations`)).body;
    const reads = find.mock.calls.flat(2).filter((userId) => userId === ben.id);
    find.mockRestore();
    expect([payload.length, reads]).toEqual([4, [ben.id]]);
  });

  test("a stranger who accepts a forwarded link is put out by the mailbox's owner", async () => {
    const { people, invite } = await orgOn(api, smtp, ['owner']);
    const stranger = await signUp(api);
    const { email } = stranger.person;
    expect((await accept(stranger, (await invite(people[0], email)).token)).status).toBe(200);

    await api.visitor().post('/api/sessions/email-code', { email });
    const { token } = await smtp.take(email);
    expect((await api.visitor().post('/api/sessions/email-login', { token })).status).toBe(200);
    expect([await stranger.isSignedIn(), (await stranger.login(stranger.person)).ok]).toEqual([
      false,
      false,
    ]);
  });

  test("a member who types someone else's address is marked, and is in no invitation's way", async () => {
    const {
      path,
      people: [ana, ben],
      invite,
      at,
    } = await orgOn(api, smtp, ['owner', 'member']);
    const { email } = newPerson();
    await ben.put(ME, { email, current_password });
    expect((await ana.get(`${path}/members`)).body.payload[0]).toMatchObject({
      email,
      emailVerified: false,
    });

    const { id } = await invite(ana, email);
    await ben.delete(at(ben));
    expect((await ana.get(`${path}/invitations`)).body.payload).toMatchObject([
      { _id: id, senderId: ana.id },
    ]);
  });
});
