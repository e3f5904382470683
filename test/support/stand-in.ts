import express from 'express';
import jwt from 'jsonwebtoken';
import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { freePort } from './waiting';

export const TENANT = '11111111-2222-3333-4444-555555555555';
const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 });

/**
 * Google, Microsoft and GitHub as their docs describe them, on loopback. `grant` is the person's
 * visit: it takes the authorization URL and what the provider knows, and gives the callback's path.
 */
export async function startStandIn() {
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const { privateKey, publicKey } = newKey();
  const grants = new Map();
  const app = express().use(express.urlencoded());

  for (const [path, issuer] of [
    ['/google', '/google'],
    ['/common/v2.0', '/{tenantid}/v2.0'],
  ]) {
    app.get(`${path}/.well-known/openid-configuration`, (_req, res) =>
      res.json({
        issuer: origin + issuer,
        authorization_endpoint: `${origin}/authorize`,
        token_endpoint: `${origin}/token`,
        jwks_uri: `${origin}/keys`,
        token_endpoint_auth_methods_supported: ['client_secret_post'],
      }),
    );
  }
  app.use('/silent', () => undefined);
  app.get('/keys', (_req, res) =>
    res.json({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: 'k' }] }),
  );

  app.post(['/token', '/login/oauth/access_token'], ({ body, path }, res) => {
    const { query, person, isForged } = grants.get(body.code);
    const challenge = createHash('sha256').update(body.code_verifier).digest('base64url');
    const isRight =
      challenge === query.code_challenge &&
      body.client_secret === 's3cret' &&
      body.redirect_uri === query.redirect_uri;
    if (!isRight) return res.status(path === '/token' ? 400 : 200).json({ error: 'invalid_grant' });
    const iss = origin + (person.tid ? `/${person.tid}/v2.0` : '/google');
    const claims = { iss, aud: query.client_id, nonce: query.nonce, ...person };
    const id_token = jwt.sign(
      claims,
      person.sharedKey ?? (isForged ? newKey().privateKey : privateKey),
      { algorithm: person.sharedKey ? 'HS256' : 'RS256', keyid: 'k', expiresIn: 60 },
    );
    return res.json({
      access_token: `token-${body.code}`,
      token_type: 'bearer',
      ...(path === '/token' && { id_token }),
    });
  });
  const personOf = (req) => grants.get(req.headers.authorization.split('token-')[1]).person;
  app.get('/api/v3/user', (req, res) => res.json({ ...personOf(req), emails: undefined }));
  app.get('/api/v3/user/emails', (req, res) => res.json(personOf(req).emails));

  const server = app.listen(port, '127.0.0.1');
  await once(server, 'listening');
  const issuers = { GOOGLE: '/google', MICROSOFT: '/common/v2.0', GITHUB: '' };
  const settings = Object.entries(issuers).flatMap(([name, path]) => [
    [`PROVIDER_${name}_CLIENT_ID`, 'galleta'],
    [`PROVIDER_${name}_CLIENT_SECRET`, 's3cret'],
    [`PROVIDER_${name}_ISSUER`, origin + path],
  ]);
  return {
    origin,
    settings: { PROVIDERS: 'google, GitHub, microsoft', ...Object.fromEntries(settings) },
    grant(url, person, isForged = false) {
      const [query, code] = [Object.fromEntries(new URL(url).searchParams), randomUUID()];
      grants.set(code, { query, person, isForged });
      return `${new URL(query.redirect_uri).pathname}?${new URLSearchParams({ code, state: query.state })}`;
    },
    close: () => server.close().closeAllConnections(),
  };
}
