import { plainCode } from '../../src/lib/digits';
import { useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD } from '../support/visitor';
import { eventually } from '../support/waiting';

const inDigits = (text, numberingSystem) =>
  text.replace(/\d/g, (digit) => Number(digit).toLocaleString('en', { numberingSystem }));

test.each(['arab', 'arabext', 'deva', 'beng', 'thai', 'fullwide', 'mathmono'])(
  'a code in %s digits is the same code',
  (system) => {
    expect(inDigits('0', system)).not.toBe('0');
    expect(plainCode(inDigits('01234 56789', system))).toBe('0123456789');
  },
);

onBothStores((newStore) => {
  const mails = [];
  const api = useApi(
    newStore,
    { RATE_LIMIT: 'off', EMAIL_SIGN_IN: 'on' },
    { sendMail: (mail) => mails.push(mail) },
  );
  const mailAfter = async (path, email) => {
    mails.length = 0;
    expect((await api.visitor().post(path, { email })).status).toBe(200);
    await eventually(() => expect(mails).toHaveLength(1));
    return mails[0];
  };
  const reset = (email) => mailAfter('/api/auth/requestPassword', email);
  const login = async (email, path = '/api/sessions/login') =>
    (await api.visitor().post(path, { email, password: PASSWORD })).status;
  /** As another application may have stored it. */
  async function storedAs(email) {
    const { id } = await api.account();
    await api.services.store.users.update(id, { email });
  }

  test.each(['200b', '200d', '00ad', 'feff', '2066', 'fe0f', '3164'])(
    'an address with the unseen U+%s is the same address',
    async (hex) => {
      const unseen = String.fromCodePoint(parseInt(hex, 16));
      const [email, pasted] = [`ana${hex}@example.com`, `ana${hex}${unseen}@exam${unseen}ple.com`];
      const register = (email) =>
        api.visitor().post('/api/sessions/register', { ...newPerson(), email });
      expect((await register(pasted)).status).toBe(200);
      expect((await register(email)).body.code).toBe('USER_EXISTS');
      expect([
        await login(email),
        await login(pasted),
        await login(pasted, '/api/auth/login'),
      ]).toEqual([200, 200, 200]);
      expect((await reset(pasted)).to).toBe(email);
    },
  );

  test('an account that is stored with one opens either way, and gets its mail', async () => {
    await storedAs('eva\u200b@example.com');
    expect([await login('eva@example.com'), await login('eva\u200b@example.com')]).toEqual([
      200, 200,
    ]);
    expect((await reset('eva@example.com')).to).toBe('eva@example.com');
  });

  test.each(['ana..paz@example.com', 'root@localhost', 'luz.@my_school.example'])(
    '%s cannot register, but once stored it can reset and sign in',
    async (email) => {
      expect(
        (await api.visitor().post('/api/sessions/register', newPerson({ email }))).status,
      ).toBe(400);
      await storedAs(email);
      expect(await login(email, '/api/auth/login')).toBe(200);
      expect((await reset(email)).to).toBe(email);
      const emailCode = inDigits(
        (await mailAfter('/api/sessions/email-code', email)).text.match(/^\d{6}$/m)[0],
        'arab',
      );
      expect(
        (await api.visitor().post('/api/sessions/email-login', { email, emailCode })).status,
      ).toBe(200);
      await api.services.background.close();
    },
  );

  test('a PIN signs in in any digits', async () => {
    const till = await api.signedIn({ username: 'till' });
    await till.put('/api/users/me/pin', {
      current_password: PASSWORD,
      pin: '0042',
    });
    for (const pin of ['0042', inDigits('0042', 'arab')])
      expect((await api.visitor().post('/auth/login', { name: 'till', pin })).status).toBe(200);
  });

  test('a search finds names as people type them', async () => {
    const searches = {
      Łucja: ['lucja', 'ŁUC'],
      Søren: ['soren'],
      'O’Neil': ["o'neil", 'o’neil'],
      "D'Arcy": ['d’arcy'],
      Strauß: ['strauss', 'straus', 'strauß'],
      Grosser: ['großer'],
      Æbelø: ['aebelo', 'ebelo'],
      Đorđe: ['dorde'],
      Işıl: ['isil'],
      'Garci\u0301a': ['garcia'],
      'Paz‑Rey': ['paz-rey'],
      'A[^]\\': ['a[^]\\'],
    };
    const admin = await api.signedIn({ role: 'admin', last_name: 'Admin' });
    for (const first_name of Object.keys(searches))
      await api.account({ first_name, last_name: 'Sought' });
    for (const [name, words] of Object.entries(searches)) {
      for (const word of words) {
        const { body } = await admin.get(
          `/api/users?search=${encodeURIComponent(`${word} sought`)}`,
        );
        expect([word, ...body.payload.map(({ first_name }) => first_name)]).toEqual([word, name]);
      }
    }
  });
});
