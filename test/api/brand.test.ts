import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { startSmtp } from '../support/smtp';
import { newEmbeddedStore } from '../support/stores';
import { newPerson, PASSWORD, Visitor } from '../support/visitor';
import { eventually } from '../support/waiting';

const APP_NAME = 'Tía "Ana", <b>$& #1: shop';
const start = closingAfterEach(startHost);
const serve = (settings, options = {}) =>
  start({ ...newEmbeddedStore(), ...settings }, (app, auth) => app.use(auth.router), options);

test('mail by SMTP has the name as text, and loads only the logo', async () => {
  const smtp = await startSmtp();
  try {
    const host = await serve({
      APP_NAME,
      APP_LOGO: '/logo.png',
      APP_COLOR: '#ff0',
      APP_STYLESHEET: '/a.css',
      SMTP_URL: smtp.url,
    });
    const { email } = await host.auth.users.create(newPerson());
    await new Visitor(host, { 'accept-language': 'es' }).post('/api/auth/requestPassword', {
      email,
    });
    const { from, subject, html, link } = await smtp.take(email);
    expect([from, subject]).toEqual([APP_NAME, `Restablece tu contraseña · ${APP_NAME}`]);
    expect(html).toContain('&lt;b&gt;$&amp; #1');
    expect(html).toContain('background:#ffff00;color:#000000');
    expect(html.match(/(?<=(src|href)=")[^"]+/g)).toEqual([`${host.url}/logo.png`, link]);
  } finally {
    await smtp.close();
  }
});

test('sendMail is told what each mail is', async () => {
  const sent = [];
  const host = await serve({ EMAIL_SIGN_IN: 'on' }, { sendMail: (mail) => sent.push(mail) });
  const { email } = await host.auth.users.create(newPerson());
  const visitor = new Visitor(host);
  const mailAbout = (purpose) =>
    eventually(() => {
      const mail = sent.find((each) => each.purpose === purpose);
      expect(mail).toMatchObject({
        to: email,
        language: 'en',
        html: expect.stringContaining('<h1'),
      });
      return mail;
    });

  await visitor.post('/api/sessions/email-code', { email });
  const { code, link, text } = await mailAbout('sign-in');
  expect(text).toContain(`sign in:\n\n${code}\n\nOr open this link:\n\n${link}\n\n`);

  await visitor.post('/api/auth/requestPassword', { email });
  const reset = await mailAbout('reset');
  expect([reset.subject, reset.code]).toEqual(['Reset your password', undefined]);
  const token = new URL(reset.link).searchParams.get('token');
  await visitor.post('/api/auth/resetPassword', { token, password: 'another good one' });
  expect(await mailAbout('password-changed')).not.toHaveProperty('link');
});

test('authenticator apps and passkeys get the name', async () => {
  const host = await serve({ APP_NAME });
  const [visitor, person] = [new Visitor(host), newPerson()];
  await visitor.register(person);
  await visitor.login(person);
  const ask = async (path) =>
    (await visitor.post(`/api/users/me/${path}`, { current_password: PASSWORD })).body.payload;
  const { uri } = await ask('totp');
  expect(new URL(uri).searchParams.get('issuer')).toBe(APP_NAME.replace(':', ''));
  expect((await ask('passkeys/options')).rp.name).toBe(APP_NAME);
});
