// Step 2: check what enters. Still unsafe: see README.md.
import { randomUUID } from 'node:crypto';
import bcrypt from 'bcrypt';
import cookieParser from 'cookie-parser';
import express from 'express';
import jwt from 'jsonwebtoken';

const { PORT = 3000 } = process.env;
const SECRET = 'coderSecret';
const NOBODYS_HASH = await bcrypt.hash(randomUUID(), 10);
const users = [];

const app = express();
app.use(express.json(), cookieParser());

const toDto = ({ _id, email, role }) => ({ _id, email, role });

function readCredentials(req, res, next) {
  const { email, password } = req.body ?? {};
  const isText = (value) => typeof value === 'string' && value.trim() !== '';
  if (!isText(email) || !isText(password)) return res.status(400).json({ error: 'Missing fields' });
  req.credentials = { email: email.trim().toLowerCase(), password };
  next();
}

function requireAuth(req, res, next) {
  try {
    req.user = jwt.verify(req.cookies.coderCookie, SECRET);
  } catch {
    return res.status(401).json({ error: 'Not logged in' });
  }
  next();
}

app.post('/api/sessions/register', readCredentials, async (req, res) => {
  const { email, password } = req.credentials;
  const hash = await bcrypt.hash(password, 10);
  const isTaken = users.some((user) => user.email === email);
  if (isTaken) return res.status(409).json({ error: 'Email already registered' });
  const user = { _id: randomUUID(), role: 'user', email, password: hash };
  users.push(user);
  res.status(201).json({ payload: toDto(user) });
});

app.post('/api/sessions/login', readCredentials, async (req, res) => {
  const user = users.find(({ email }) => email === req.credentials.email);
  const matches = await bcrypt.compare(req.credentials.password, user?.password ?? NOBODYS_HASH);
  if (!user || !matches) return res.status(401).json({ error: 'Wrong email or password' });
  const token = jwt.sign(toDto(user), SECRET);
  res.cookie('coderCookie', token);
  res.json({ message: 'Logged in' });
});

app.get('/api/sessions/current', requireAuth, (req, res) => {
  res.json({ payload: req.user });
});

app.post('/api/sessions/logout', (req, res) => {
  res.clearCookie('coderCookie').json({ message: 'Logged out' });
});

app.get('/api/users', requireAuth, (req, res) => {
  if (req.user.role !== 'admin') return res.status(403).json({ error: 'Admins only' });
  res.json({ payload: users.map(toDto) });
});

app.listen(PORT, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening at http://localhost:${PORT}`);
});
