// Step 1: choose what leaves. Still unsafe: see README.md.
import { randomUUID } from 'node:crypto';
import bcrypt from 'bcrypt';
import cookieParser from 'cookie-parser';
import express from 'express';
import jwt from 'jsonwebtoken';

const { PORT = 3000 } = process.env;
const SECRET = 'coderSecret';
const users = [];

const app = express();
app.use(express.json(), cookieParser());

const toDto = ({ _id, email, role }) => ({ _id, email, role });

function requireAuth(req, res, next) {
  try {
    req.user = jwt.verify(req.cookies.coderCookie, SECRET);
  } catch {
    return res.status(401).json({ error: 'Not logged in' });
  }
  next();
}

app.post('/api/sessions/register', async (req, res) => {
  const hash = await bcrypt.hash(req.body.password, 10);
  const user = { _id: randomUUID(), role: 'user', ...req.body, password: hash };
  users.push(user);
  res.status(201).json({ payload: toDto(user) });
});

app.post('/api/sessions/login', async (req, res) => {
  const user = users.find(({ email }) => email === req.body.email);
  if (!user) return res.status(404).json({ error: 'User not found' });
  const matches = await bcrypt.compare(req.body.password, user.password);
  if (!matches) return res.status(401).json({ error: 'Wrong password' });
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
