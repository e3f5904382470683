import { useApi } from '../support/api';
import { current_password } from '../support/factors';
import { startSmtp } from '../support/smtp';
import { onBothStores } from '../support/stores';

const ACTIVITY = '/api/users/me/activity';

onBothStores((newStore) => {
  const settings = { TRUST_PROXY: 1, IMPERSONATION: 'on', SMTP_URL: '' };
  let smtp;
  beforeAll(async () => {
    smtp = await startSmtp();
    settings.SMTP_URL = smtp.url;
  });
  const api = useApi(() => ({ ...newStore(), ...settings }));
  afterAll(() => smtp.close());

  test('my activity is my own events, newest first and in pages', async () => {
    const [ana] = [await api.signedIn(), await api.signedIn()];
    const stranger = api.visitor({ 'x-forwarded-for': '203.0.113.5' });
    await stranger.login({ ...ana.person, password: 'a guess' });
    await ana.put('/api/users/me', { phone: '555' }, { 'user-agent': 'My phone' });

    const { payload, nextCursor } = (await ana.get(`${ACTIVITY}?limit=2`)).body;
    expect(payload).toMatchObject([
      {
        action: 'user.updated',
        actor: { _id: ana.id },
        byAdministrator: false,
        address: '127.0.0.1',
        userAgent: 'My phone',
        details: { fields: ['phone'] },
      },
      { action: 'login.failed', byAdministrator: false, address: '203.0.113.5' },
    ]);
    expect((await ana.get(`${ACTIVITY}?cursor=${nextCursor}&user=other`)).body).toMatchObject({
      payload: [{ action: 'login.succeeded' }, { action: 'user.created' }],
      nextCursor: null,
    });
    expect((await ana.get(`${ACTIVITY}?limit=0`)).body.field).toBe('limit');
  });

  test('it shows what an administrator did, but not who, from where or why', async () => {
    const [ana, admin] = [await api.signedIn(), await api.signedIn({ role: 'admin' })];
    admin.headers = { 'x-forwarded-for': '203.0.113.9', 'user-agent': 'Private browser' };
    const path = `/api/users/${ana.id}`;
    await admin.post(`${path}/impersonation`, { reason: 'Private suspicion', current_password });
    await admin.put('/api/users/me', { phone: '555' });
    await admin.delete('/api/sessions/impersonation');
    // The link that this mails is recorded with the administrator's address, and with no actor.
    await admin.post(`${path}/secure`);
    const { token } = await smtp.take(ana.person.email, /Reset/i);
    await ana.post('/api/auth/resetPassword', { token, password: current_password });
    await ana.login(ana.person);

    const { text, body } = await ana.get(ACTIVITY);
    const theirs = body.payload.filter(({ byAdministrator }) => byAdministrator).reverse();
    expect(theirs).toMatchObject([
      { action: 'impersonation.started' },
      { action: 'user.updated', details: { fields: ['phone'], onBehalfOf: { _id: ana.id } } },
      { action: 'impersonation.ended' },
      { action: 'password.changed' },
      { action: 'user.secured' },
    ]);
    expect(text).toContain('password.reset_requested');
    for (const secret of ['203.0.113.9', 'Private', admin.id, admin.person.email]) {
      expect(text).not.toContain(secret);
    }
  });

  test('an API key reads it only if it is not narrowed', async () => {
    const ana = await api.signedIn({ role: 'admin' });
    async function statusWith(permissions) {
      const body = { name: 'A script', current_password, permissions };
      const { key } = (await ana.post('/api/users/me/keys', body)).body.payload;
      return (await api.visitor({ authorization: `Bearer ${key}` }).get(ACTIVITY)).status;
    }
    expect([await statusWith(undefined), await statusWith(['VIEW_AUDIT'])]).toEqual([200, 403]);
  });
});
