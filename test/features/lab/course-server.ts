import bcrypt from 'bcrypt';
import cookieParser from 'cookie-parser';
import express from 'express';
import jwt from 'jsonwebtoken';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';

const SECRET = 'd1f0c2a97b3e4c5f8a6b7c8d9e0f1a2b3c4d5e6f';
export const STRANGER = { first_name: 'Zulema', email: 'zulema@example.org', role: 'admin' };

/** A correct course server. Each word of `traits` is a mistake, or another way to be right. */
export async function courseServer(traits: string) {
  const has = (trait) => traits.split(' ').includes(trait);
  const users = [{ ...STRANGER, password: bcrypt.hashSync('hers', 4) }];
  const sessions = new Map();
  const dto = ({ first_name, email, role }) => ({ first_name, email, role });
  const refuse = (res, status, error) =>
    has('redirects')
      ? res.redirect('/failed')
      : res.status(has('always200') ? 200 : status).json({ status: 'error', error });
  const accept = (res, body = {}) =>
    has('redirects') ? res.redirect('/') : res.json({ status: 'success', ...body });
  const flags = { httpOnly: !has('noHttpOnly'), sameSite: 'lax' as const, signed: has('signed') };
  const secret = has('knownSecret') ? 'secret' : SECRET;

  function sidOf(req) {
    const token = has('bearer')
      ? req.headers.authorization?.slice(7)
      : (has('signed') ? req.signedCookies : req.cookies).mine;
    if (has('opaque')) return token;
    try {
      return (has('acceptsForgery') ? jwt.decode(token) : jwt.verify(token, secret))?.['sid'];
    } catch {
      return undefined;
    }
  }

  const routes = express.Router();
  routes.post(has('elsewhere') ? '/signup' : '/register', (req, res) => {
    const { first_name, email, password, role, age, phone } = req.body ?? {};
    if (!email || !password || !age) return refuse(res, 400, 'Incomplete values');
    if (has('phone') && !phone) return refuse(res, 400, 'Incomplete values');
    if (!has('duplicateEmail') && users.some((user) => user.email === email))
      return refuse(res, 409, 'Already registered');
    const user = { first_name, email, password: bcrypt.hashSync(password, 4), role: 'user' };
    if (has('roleAtRegistration') && role) user.role = role;
    users.push(user);
    accept(res.status(201), { payload: has('hashInReply') ? user : dto(user) });
  });
  routes.post('/login', (req, res) => {
    if (!req.body && has('hangs')) return;
    if (!req.body && has('stops')) return close();
    const { email, password = '' } = has('serverError') ? req.body : (req.body ?? {});
    const user = users.find((each) => each.email === email);
    if (!user && has('revealsAccounts'))
      return refuse(res, 401, 'No such \u001b[2J\u009b\u202euser');
    if (!user || !(has('wrongPassword') || bcrypt.compareSync(password, user.password)))
      return refuse(res, 401, 'Invalid credentials');
    const sid = randomUUID();
    sessions.set(sid, user);
    const token = has('opaque') ? sid : jwt.sign({ sid }, secret, { expiresIn: '1h' });
    if (has('bearer')) accept(res, { access_token: token });
    else accept(res.cookie('mine', token, flags));
  });
  routes.get('/current', (req, res) => {
    const user = sessions.get(sidOf(req)) ?? (has('openCurrent') && users[0]);
    if (user) res.json({ payload: dto(user) });
    else refuse(res, 401, 'Not logged in');
  });
  routes[has('elsewhere') ? 'get' : 'post']('/logout', (req, res) => {
    if (!has('noRevocation')) sessions.delete(sidOf(req));
    accept(res.clearCookie('mine', { path: has('cookieNotCleared') ? '/other' : '/' }));
  });

  const server = express()
    .set('env', 'test')
    .use(has('form') ? express.urlencoded() : express.json(), cookieParser(SECRET))
    .use(has('elsewhere') ? '/auth' : '/api/sessions', routes)
    .get('/api/users', (_req, res) => {
      if (has('openUsers')) res.json({ payload: users.map(dto) });
      else refuse(res, 403, 'Forbidden');
    })
    .listen(0, '127.0.0.1');
  function close() {
    server.close();
    server.closeAllConnections();
  }
  await once(server, 'listening');
  return { url: `http://localhost:${(server.address() as AddressInfo).port}`, close };
}
