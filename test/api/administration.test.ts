import { DAY } from '../../src/lib/clock';
import { closingAfterEach, startApi, useApi } from '../support/api';
import { startSmtp } from '../support/smtp';
import { onBothStores } from '../support/stores';
import { PASSWORD, times } from '../support/visitor';

onBothStores((newStore) => {
  const api = useApi(newStore);
  const [start, startMail] = [closingAfterEach(startApi), closingAfterEach(startSmtp)];

  test('count=true adds the total over all pages, and only then', async () => {
    const admin = await api.signedIn({ role: 'admin' });
    await Promise.all(times(5, (n) => api.account({ last_name: 'Counted', isActive: n > 0 })));
    const list = async (query) =>
      (await admin.get(`/api/users?limit=2&search=counted&${query}`)).body;
    const { total, nextCursor } = await list('count=true');
    expect([total, (await list(`count=true&cursor=${nextCursor}`)).total]).toEqual([5, 5]);
    expect((await list('count=true&isActive=false')).total).toBe(1);
    for (const [query, expected] of [
      ['countUpTo=3', 3],
      ['countUpTo=6', 5],
      ['countUpTo=3&isActive=false', 1],
    ]) {
      expect((await list(query)).total).toBe(expected);
    }
    expect(await list('')).not.toHaveProperty('total');
  });

  test("a user's sessions and keys are shown only to those who may manage that user", async () => {
    const [ana, admin] = [await api.signedIn(), await api.signedIn({ role: 'admin' })];
    const viewer = await api.signedIn({ permissions: { VIEW_USERS: true } });
    const manager = await api.signedIn({ permissions: { VIEW_USERS: true, MANAGE_USERS: true } });
    const details = (by, { id }) => by.get(`/api/users/${id}?details=true`);
    expect((await details(manager, ana)).body.payload.details).toMatchObject({
      sessions: [{ current: false }],
      keys: [],
    });
    expect([(await details(viewer, ana)).status, (await details(manager, admin)).status]).toEqual([
      403, 403,
    ]);
  });

  test('an invitation sets a first password, once, for a week', async () => {
    const smtp = await startMail();
    const mailing = await start({ ...newStore(), SMTP_URL: smtp.url });
    const admin = await mailing.signedIn({ role: 'admin' });
    const guest = await mailing.account({ password: undefined });
    const invite = ({ id }) => admin.post(`/api/users/${id}/invitation`);
    expect([(await invite(guest)).status, (await invite(admin)).status]).toEqual([200, 409]);
    const token = new URL((await smtp.take(guest.email)).link).searchParams.get('token');
    mailing.clock.advance(6 * DAY);
    const accept = () =>
      mailing.visitor().post('/api/auth/resetPassword', { token, password: PASSWORD });
    expect([(await accept()).status, (await accept()).status]).toEqual([200, 400]);
    expect((await mailing.visitor().login({ email: guest.email, password: PASSWORD })).status).toBe(
      200,
    );
  });

  test('an email finds the events of each account that had it, deleted or not', async () => {
    const admin = await api.signedIn({ role: 'admin' });
    const first = await api.account({ email: 'Ana+Twice@example.com' });
    await admin.delete(`/api/users/${first.id}`);
    const second = await api.account({ email: 'ana+twice@example.com' });
    const search = async (cursor) =>
      (await admin.get(`/api/audit?user=ana%2Btwice@example.com&limit=2&cursor=${cursor}`)).body;
    const page = await search('');
    const events = [...page.payload, ...(await search(page.nextCursor)).payload];
    expect(events.map(({ action, subject }) => [action, subject._id])).toEqual([
      ['user.created', second.id],
      ['user.deleted', first.id],
      ['user.created', first.id],
    ]);
  });

  test('the main login takes a username, and ignores one beside an email', async () => {
    const { email, password } = await api.account({ username: 'Anita' });
    const login = async (body) => {
      const reply = await api.visitor().post('/api/sessions/login', { password, ...body });
      return reply.body.field ?? reply.status;
    };
    expect([
      await login({ username: ' anita ' }),
      await login({ email, username: { $ne: '' } }),
      await login({ username: { $ne: '' } }),
      await login({ username: email }),
      await login({}),
    ]).toEqual([200, 200, 'username', 404, 'email']);
  });
});
