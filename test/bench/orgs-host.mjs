// Two routes that differ only in their guard.
import express from 'express';
import { createAuth } from '../../dist/index.js';

const auth = await createAuth({ settings: { ORGS: 'on' } });
const answer = (req, res) => res.json({ status: 'success', payload: req.user });
const app = express();
app.use(auth.router);
app.get('/shelters/:org/auth', auth.requireAuth, answer);
app.get('/shelters/:org/member', auth.requireMember({ param: 'org' }), answer);
app.listen(process.env.PORT, '127.0.0.1', () => console.log('Galleta is ready'));
