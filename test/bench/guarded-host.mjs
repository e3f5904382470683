// A host application as the README shows it: the router first, then a route behind a guard.
import express from 'express';
import { createAuth } from '../../dist/index.js';

const auth = await createAuth({ permissions: { READ: 'Read' }, roles: { user: ['READ'] } });
const app = express();
app.use(auth.router);
app.get('/guarded', auth.requirePermission('READ'), (req, res) => {
  res.json({ status: 'success', payload: req.user });
});
app.get('/metrics', async (_req, res) => res.send(await auth.metrics()));
app.listen(process.env.PORT, '127.0.0.1', () => console.log('Galleta is ready'));
