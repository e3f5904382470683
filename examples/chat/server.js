import { fileURLToPath } from 'node:url';
import express from 'express';
import { createAuth } from 'galleta';
import { Server } from 'socket.io';

const { PORT = 3000, FRONT_PORT = 5173 } = process.env;
const [back, front] = [PORT, FRONT_PORT].map((port) => `http://localhost:${port}`);

const auth = await createAuth({ settings: { PUBLIC_URL: back, CORS_ORIGINS: front } });
const io = new Server(express().use(auth.router).listen(PORT, '127.0.0.1'), {
  cors: { origin: front, credentials: true },
});

io.use((socket, next) => {
  auth.getUser(socket.request).then((user) => {
    socket.data.user = user;
    next(user ? undefined : new Error('Log in first'));
  }, next);
});

io.on('connection', (socket) => {
  const stopWatching = auth.onSessionEnd(socket.request, () => socket.disconnect(true));
  socket.on('disconnect', stopWatching);
  socket.on('say', (text) => {
    if (typeof text === 'string') io.emit('said', socket.data.user.name, text.slice(0, 500));
  });
});

// The front end, on an origin of its own. In a real project, Vite or a CDN serves it.
const pathOf = (specifier) => fileURLToPath(import.meta.resolve(specifier));
const send = (file) => (_req, res) => res.sendFile(file, { dotfiles: 'allow' });
express()
  .use(express.static(pathOf('./front')))
  .get('/server.json', (_req, res) => res.json(back))
  .get('/galleta.js', send(pathOf('galleta/client')))
  .get('/socket.io.js', send(pathOf('socket.io-client/dist/socket.io.js')))
  .listen(FRONT_PORT, '127.0.0.1', () => console.log(`The chat is open at ${front}`));
