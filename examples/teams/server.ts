import { fileURLToPath } from 'node:url';
import { Eta } from 'eta';
import express from 'express';
import { auth, billing, justSignedIn, member, signedIn } from './auth.js';
import { Invoice, PLANS } from './billing.js';

const views = new Eta({ views: fileURLToPath(new URL('views', import.meta.url)) });
const invoicesOf = (team: string) => Invoice.find({ team }).populate('orderedBy', 'first_name');

const app = express();
app.use(auth.router);

app.get('/', signedIn, async (req, res) => {
  const user = auth.userOf(req);
  res.send(views.render('home', { user, teams: await auth.orgs.listOf(user._id) }));
});

app.get('/teams/:org', signedIn, member, async (req, res) => {
  const team = await auth.orgs.get(auth.membershipOf(req).orgId);
  if (team) res.send(views.render('team', { team, seats: PLANS[team.plan].seats }));
  else res.sendStatus(404);
});

app.get('/teams/:org/invoices', signedIn, billing, async (req, res) => {
  res.send(views.render('invoices', { invoices: await invoicesOf(req.params.org) }));
});

// A real shop would change the plan once its payment provider has been paid.
app.post('/teams/:org/upgrade', signedIn, billing, async (req, res) => {
  const team = req.params.org;
  await auth.orgs.update(team, { plan: 'pro' });
  await Invoice.updateOne(
    { team },
    { $setOnInsert: { amount: PLANS.pro.price, orderedBy: auth.userOf(req)._id } },
    { upsert: true },
  );
  res.redirect(303, `/teams/${team}/invoices`);
});

// For a script with the team's own API key.
app.get('/api/teams/:org/invoices', billing, async (req, res) => {
  res.json(await invoicesOf(req.params.org));
});

app.get('/erase', justSignedIn, (_req, res) => {
  res.send(views.render('erase', {}));
});

app.post('/erase', justSignedIn, async (req, res) => {
  try {
    await auth.users.erase(auth.userOf(req)._id);
    res.redirect(303, '/register');
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === 'LAST_OWNER')) throw error;
    res.status(409).send(views.render('erase', { isLastOwner: true }));
  }
});

const port = Number(process.env.PORT ?? 3000);
app.listen(port, '127.0.0.1', () => console.log(`Teams is open at http://localhost:${port}`));
