import http from 'node:http';
import express from 'express';
import { createAuth } from 'galleta';
import { createServer } from 'vite';

const { PORT = 3000 } = process.env;
const url = `http://localhost:${PORT}`;
const app = express();
const server = http.createServer(app);

const auth = await createAuth({ settings: { PUBLIC_URL: `${url}/id` } });
app.use('/id', auth.router);

// In production, serve what `vite build` makes with express.static.
const vite = await createServer({
  root: 'front',
  // Vite serves any file that it is allowed to, and ./data holds secrets.
  server: { middlewareMode: true, hmr: { server }, fs: { allow: ['.', '../node_modules'] } },
  // A linked Galleta would otherwise use the React in its own clone.
  resolve: { dedupe: ['react'] },
  optimizeDeps: { include: ['galleta/client', 'galleta/react'] },
});
app.use(vite.middlewares);

server.listen(PORT, '127.0.0.1', () => console.log(`The page is open at ${url}`));
