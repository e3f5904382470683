// Real OpenID providers on 127.0.0.1:PORT, one under each path. `login_hint` is who signs in.
import express from 'express';
import Provider from 'oidc-provider';

const { PORT, SECRET, REDIRECT_URI } = process.env;
const FULL = ['email', 'email_verified', 'name'];
const BEHAVIOURS = {
  plain: {},
  thin: { inToken: ['email'] },
  'thin-unverified': { inToken: ['email'], info: { email_verified: false } },
  'thin-other': { inToken: ['email'], info: { email: undefined } },
  'thin-down': { inToken: ['email'], isInfoDown: true },
  nameless: { inToken: ['email', 'email_verified'] },
  'nameless-down': { inToken: ['email', 'email_verified'], isInfoDown: true },
  post: { client: { token_endpoint_auth_method: 'client_secret_post' } },
  hs256: { client: { id_token_signed_response_alg: 'HS256' } },
  ahead: { skew: 45 },
  'far-ahead': { skew: 600 },
};

const app = express();
for (const [path, { inToken = FULL, info, isInfoDown, client, skew = 0 }] of Object.entries(
  BEHAVIOURS,
)) {
  const provider = new Provider(`http://127.0.0.1:${PORT}/${path}`, {
    clients: [
      { client_id: 'galleta', client_secret: SECRET, redirect_uris: [REDIRECT_URI], ...client },
    ],
    enabledJWA: { idTokenSigningAlgValues: ['RS256', 'HS256'] },
    conformIdTokenClaims: false,
    claims: { openid: ['sub', 'nbf'], email: ['email', 'email_verified'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    interactions: { url: (_context, { uid }) => `/${path}/interaction/${uid}` },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims(use) {
        const all = { name: 'Luz del Mar', email: `${sub}@example.com`, email_verified: true };
        if (use === 'userinfo') return { sub, ...all, ...info };
        const nbf = Math.floor(Date.now() / 1000) + skew;
        return { sub, nbf, ...Object.fromEntries(inToken.map((name) => [name, all[name]])) };
      },
    }),
  });
  app.get(`/${path}/interaction/:uid`, async (req, res) => {
    const { login_hint: accountId, scope } = (await provider.interactionDetails(req, res)).params;
    const grant = new provider.Grant({ accountId, clientId: 'galleta' });
    grant.addOIDCScope(scope);
    const result =
      accountId === 'unassigned'
        ? { error: 'access_denied', error_description: 'User is not assigned to the client' }
        : { login: { accountId }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(req, res, result);
  });
  // oidc-provider takes the secret either way, where many others hold a client to its method.
  app.post(`/${path}/token`, (req, res, next) => {
    if (Boolean(req.headers.authorization) === (path !== 'post')) return next();
    res.status(401).json({ error: 'invalid_client', error_description: 'Not its method' });
  });
  if (isInfoDown) app.get(`/${path}/me`, (_req, res) => res.sendStatus(503));
  app.use(`/${path}`, provider.callback());
}
app.listen(PORT, '127.0.0.1', () => console.log('listening'));
