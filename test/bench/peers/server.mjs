// One contender: node server.mjs NAME. It writes its users and their cookies to SESSIONS_FILE.
// Express, cookie-parser and SQLite are Galleta's own copies, so the versions match.
import { createSecretKey, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import cookieParser from 'cookie-parser';
import express from 'express';
import jwt from 'jsonwebtoken';
import { listen } from '../../../dist/server.js';

const { PORT, JWT_SECRET, SESSIONS, SESSIONS_FILE } = process.env;
const PATH = '/api/sessions/current';
const app = express();
const users = Array.from({ length: Number(SESSIONS) }, (_, n) => ({
  _id: randomBytes(12).toString('hex'),
  name: `Bench User${n}`,
  email: `user${n}@example.com`,
  role: 'user',
}));
const reply = (res, { _id, name, email, role }) =>
  res.json({ status: 'success', payload: { _id, name, email, role } });

const key = createSecretKey(JWT_SECRET, 'utf8');
const withTokens = () =>
  users.map((user) => ({
    id: user._id,
    cookie: `coderCookie=${jwt.sign(user, key, { expiresIn: '1d' })}`,
  }));

function recipe(secret) {
  app.use(cookieParser());
  app.get(PATH, (req, res) => reply(res, jwt.verify(req.cookies.coderCookie, secret)));
  return withTokens();
}

/** For a contender that is sent the same cookies as the others, and ignores them. */
const anyCookies = () => withTokens().map(({ cookie }) => ({ id: users[0]._id, cookie }));

const CONTENDERS = {
  bare() {
    app.get(PATH, (_req, res) => reply(res, users[0]));
    return anyCookies();
  },
  'bare-tuned': () => CONTENDERS.bare(),
  // What Express charges for two middlewares, `req.user` and one header, whatever they decide.
  'empty-guard'() {
    app.use((_req, _res, next) => next());
    function letIn(req, res, next) {
      req.user = users[0];
      res.setHeader('Cache-Control', 'no-store');
      next();
    }
    app.get(PATH, letIn, (req, res) => reply(res, req.user));
    return anyCookies();
  },
  tutorial: () => recipe(JWT_SECRET),
  keyobject: () => recipe(key),

  async passport() {
    const { default: passport } = await import('passport');
    const { Strategy } = await import('passport-jwt');
    const options = { jwtFromRequest: (req) => req.cookies.coderCookie, secretOrKey: JWT_SECRET };
    passport.use(new Strategy(options, (user, done) => done(null, user)));
    app.use(cookieParser());
    app.get(PATH, passport.authenticate('jwt', { session: false }), (req, res) =>
      reply(res, req.user),
    );
    return withTokens();
  },

  'better-auth': () => betterAuthOnSqlite(false),
  'better-auth-cached': () => betterAuthOnSqlite(true),
};

async function betterAuthOnSqlite(enabled) {
  const { DatabaseSync } = await import('@photostructure/sqlite');
  const { betterAuth } = await import('better-auth');
  const { getMigrations } = await import('better-auth/db/migration');
  const { fromNodeHeaders } = await import('better-auth/node');
  const sqlite = new DatabaseSync('better-auth.sqlite');
  sqlite.exec('PRAGMA journal_mode = WAL');
  // The part of better-sqlite3's interface that better-auth looks for and uses.
  const database = {
    aggregate: undefined,
    prepare(sql) {
      const statement = sqlite.prepare(sql);
      return {
        reader: statement.columns().length > 0,
        all: (values) => statement.all(...values),
        run: (values) => statement.run(...values),
      };
    },
  };
  const options = {
    database,
    secret: JWT_SECRET,
    baseURL: `http://127.0.0.1:${PORT}`,
    telemetry: { enabled: false },
    session: { cookieCache: { enabled, maxAge: 86_400 } },
    // Only the seeding hashes passwords, and it is not measured.
    emailAndPassword: { enabled: true, password: { hash: async (text) => text } },
  };
  await (await getMigrations(options)).runMigrations();
  const auth = betterAuth(options);
  app.get(PATH, async (req, res) => {
    const { user } = await auth.api.getSession({ headers: fromNodeHeaders(req.headers) });
    reply(res, { ...user, _id: user.id, role: 'user' });
  });

  const sessions = [];
  for (const { name, email } of users) {
    const body = { name, email, password: 'bench password' };
    const { headers, response } = await auth.api.signUpEmail({ body, returnHeaders: true });
    const cookie = headers
      .getSetCookie()
      .map((line) => line.split(';')[0])
      .join('; ');
    if (cookie.includes('session_data') !== enabled)
      throw new Error('The cookie cache is not as asked');
    sessions.push({ id: response.user.id, cookie });
  }
  return sessions;
}

fs.writeFileSync(SESSIONS_FILE, JSON.stringify(await CONTENDERS[process.argv[2]]()));
// Galleta's own listen() speeds up any Express app, so this one shows the true ceiling.
if (process.argv[2] === 'bare-tuned') await listen(app, Number(PORT), '127.0.0.1');
else await once(app.listen(PORT, '127.0.0.1'), 'listening');
console.log('listening');
