import bcrypt from 'bcrypt';
import { styleText } from 'node:util';
import { createApp } from '../../app';
import { parseConfig } from '../../config/config';
import { propertyOf } from '../../errors';
import { randomSecret } from '../../lib/secrets';
import { IN_MEMORY, openSqliteStore } from '../../repositories/sqlite';
import { listen } from '../../server';
import { startGalleta } from '../../start';

const STUDENT = {
  first_name: 'Demo',
  last_name: 'Student',
  email: 'student@example.com',
  password: 'chocolate',
};
const GUESSES = ['password', '12345678', STUDENT.password];

interface Login {
  label: string;
  url: string;
  /** The route that reads this token. */
  current: string;
  cookieName: string;
  token: string;
  isHttpOnly: boolean;
}

/** Runs on a server of its own, in memory: it reads no setting and leaves nothing behind. */
export async function demo(): Promise<void> {
  const config = parseConfig({ JWT_SECRET: randomSecret(), LOG_LEVEL: 'silent' });
  const { app, close } = createApp(
    await startGalleta(config, [], { store: await openSqliteStore(IN_MEMORY) }),
  );
  const server = await listen(app, 0, '127.0.0.1');
  try {
    await compare(`http://127.0.0.1:${server.port}/api/sessions`);
  } finally {
    await server.stop();
    await close();
  }
}

async function compare(api: string): Promise<void> {
  const post = { method: 'POST', body: JSON.stringify(STUDENT) };
  const query = new URLSearchParams({
    email: STUDENT.email,
    password: STUDENT.password,
  }).toString();
  await fetch(`${api}/register`, post);
  const safe = loginFrom('safe', await fetch(`${api}/login`, post), `${api}/current`);
  const unsafe = loginFrom(
    'unsafe',
    await fetch(`${api}/unprotectedLogin?${query}`),
    `${api}/unprotectedCurrent`,
  );

  async function step(
    title: string,
    show: (login: Login) => string[] | Promise<string[]>,
  ): Promise<void> {
    console.log(`\n${paint('bold', title)}`);
    for (const login of [safe, unsafe]) {
      const label = paint(login === safe ? 'green' : 'red', login.label.padEnd(6));
      console.log(`  ${label}  ${(await show(login)).join('\n          ')}`);
    }
  }

  await step('1. Anyone can decode a token, without the secret', describeToken);
  await step('2. What a script on the page can read', ({ cookieName, isHttpOnly }) => [
    `${cookieName} is ${isHttpOnly ? 'HttpOnly: hidden from scripts' : 'in document.cookie'}`,
  ]);
  await step('3. The URL that histories and proxies keep', ({ url }) => [url]);
  await step('4. Guessing offline, where no throttle can help', guessOffline);
  await step('5. Change role to admin and send the token', (login) =>
    sendToken(login, asAdmin(login.token)),
  );
  await fetch(`${api}/logout`, {
    method: 'POST',
    headers: { cookie: `${safe.cookieName}=${safe.token}` },
  });
  await step('6. Log out, then replay a copy of the token', (login) =>
    sendToken(login, login.token),
  );
}

function paint(style: Parameters<typeof styleText>[0], text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

function loginFrom(label: string, { url, headers }: Response, current: string): Login {
  const [cookie = ''] = headers.getSetCookie();
  const [, cookieName = '', token = ''] = /^(\w+)=([^;]*)/.exec(cookie) ?? [];
  return { label, url, current, cookieName, token, isHttpOnly: cookie.includes('HttpOnly') };
}

const claimsOf = (token: string): object =>
  JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) as object;

function describeToken({ token }: Login): string[] {
  const fields = Object.entries(claimsOf(token)).map(([name, value]) => {
    const line = `${name}: ${JSON.stringify(value)}`;
    return name === 'password' || name === 'pets' ? paint('red', `${line}  <- leaked`) : line;
  });
  return [`${token.length} bytes`, ...fields];
}

function guessOffline({ token }: Login): string[] {
  const hash = propertyOf(claimsOf(token), 'password');
  if (typeof hash !== 'string') return ['no hash to guess against'];
  return GUESSES.map((guess) => `"${guess}": ${bcrypt.compareSync(guess, hash) ? 'MATCH' : 'no'}`);
}

function asAdmin(token: string): string {
  const [header, , signature] = token.split('.');
  const payload = Buffer.from(JSON.stringify({ ...claimsOf(token), role: 'admin' })).toString(
    'base64url',
  );
  return [header, payload, signature].join('.');
}

async function sendToken({ current, cookieName }: Login, token: string): Promise<string[]> {
  const { status, ok } = await fetch(current, { headers: { cookie: `${cookieName}=${token}` } });
  return [`${status}: ${ok ? 'accepted' : 'refused'}`];
}
