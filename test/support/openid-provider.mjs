// A real OpenID provider on 127.0.0.1:PORT. Whatever is typed as the login is the person's id.
// Its ID tokens hold no email, which so has to come from userinfo.
import Provider from 'oidc-provider';

const { PORT, REDIRECT_URIS } = process.env;
const provider = new Provider(`http://127.0.0.1:${PORT}`, {
  clients: [
    { client_id: 'galleta', client_secret: 'a secret', redirect_uris: REDIRECT_URIS.split(',') },
  ],
  pkce: { required: () => true },
  claims: { email: ['email', 'email_verified'], profile: ['name'] },
  findAccount: (_context, sub) => ({
    accountId: sub,
    claims: () => ({ sub, name: 'Luz del Mar', email: `${sub}@example.com`, email_verified: true }),
  }),
});
provider.listen(PORT, '127.0.0.1', () => console.log('listening'));
