import { closingAfterEach, startApi } from '../../support/api';
import { launch } from '../../support/processes';
import { newEmbeddedStore } from '../../support/stores';
import { Visitor } from '../../support/visitor';
import { freePort } from '../../support/waiting';
import { parseConfig } from '../../support/wiring';

const SECRET = 'a long: secret+with/odd%20characters-_.';
const [PUBLIC_URL, START] = ['http://localhost:1', '/api/sessions/providers/acme'];
const startAny = closingAfterEach(startApi);
let providers, origin;
beforeAll(async () => {
  const PORT = await freePort();
  origin = `http://127.0.0.1:${PORT}`;
  providers = launch([process.execPath, require.resolve('./behaviours.mjs')], {
    PORT,
    SECRET,
    REDIRECT_URI: `${PUBLIC_URL}${START}/callback`,
  });
  await providers.printed('listening');
});
afterAll(() => providers.close());

function settingsFor(behaviour, more = {}) {
  const own = {
    ISSUER: `${origin}/${behaviour}`,
    CLIENT_ID: 'galleta',
    CLIENT_SECRET: SECRET,
    PARAMS: 'login_hint=luz',
    ...more,
  };
  const named = Object.entries(own).map(([part, value]) => [`PROVIDER_ACME_${part}`, value]);
  return { PUBLIC_URL, PROVIDERS: 'acme', ...Object.fromEntries(named) };
}
const start = (behaviour, more?) =>
  startAny({ ...newEmbeddedStore(), ...settingsFor(behaviour, more) });

/** The name of whoever is signed in after the trip, or the code of the error. */
async function signIn(api) {
  const [visitor, there] = [api.visitor(), new Visitor({ url: origin })];
  let reply = await visitor.get(START);
  while (reply.headers.location?.startsWith(PUBLIC_URL) === false)
    reply = await there.get(reply.headers.location.replace(origin, ''));
  if (!reply.headers.location) {
    const fields = [...reply.text.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(
      ([, name, value]) => [name, value],
    );
    reply = await visitor.post(`${START}/callback`, String(new URLSearchParams(fields)), {
      origin,
    });
  }
  const { text } = await visitor.get(reply.headers.location.replace(PUBLIC_URL, ''));
  return /data-code="(\w+)"/.exec(text)?.[1] ?? (await visitor.current()).body.payload.name;
}

const [LUZ, UNVERIFIED, UNAVAILABLE] = [
  'Luz del Mar',
  'PROVIDER_EMAIL_UNVERIFIED',
  'PROVIDER_UNAVAILABLE',
];
test.each([
  ['thin', {}, LUZ, ''],
  ['nameless', {}, LUZ, ''],
  ['thin-unverified', {}, UNVERIFIED, ''],
  ['thin-other', {}, UNVERIFIED, ''],
  ['thin-down', {}, UNVERIFIED, 'UserInfo answered 503'],
  ['nameless-down', {}, '', 'UserInfo answered 503'],
  ['plain', {}, LUZ, ''],
  ['plain', { AUTH_METHOD: 'Client_Secret_Basic' }, LUZ, ''],
  ['post', {}, LUZ, ''],
  ['post', { AUTH_METHOD: 'post' }, LUZ, ''],
  ['plain', { AUTH_METHOD: 'post' }, UNAVAILABLE, 'invalid_client: Not its method'],
  [
    'plain',
    { CLIENT_SECRET: 'wrong' },
    UNAVAILABLE,
    'invalid_client: client authentication failed',
  ],
  ['hs256', { ID_TOKEN_ALG: 'hs256' }, LUZ, ''],
  ['hs256', {}, UNAVAILABLE, 'HS256, which is not its ID_TOKEN_ALG'],
  ['plain', { ID_TOKEN_ALG: 'HS256' }, UNAVAILABLE, 'alg'],
  ['ahead', {}, LUZ, ''],
  ['far-ahead', {}, UNAVAILABLE, 'nbf'],
  ['plain', { SCOPE: 'openid, email' }, '', ''],
  ['plain', { PARAMS: '?login_hint=luz&response_mode=form_post' }, LUZ, ''],
  [
    'plain',
    { PARAMS: 'prompt=none' },
    'PROVIDER_REFUSED',
    'login_required: End-User authentication is required',
  ],
  ['plain', { PARAMS: 'login_hint=unassigned' }, 'PROVIDER_REFUSED', 'User is not assigned'],
])('a provider that is %s, with %j, gives "%s"', async (behaviour, settings, outcome, logged) => {
  const api = await start(behaviour, settings);
  expect([await signIn(api), await signIn(api)]).toEqual([outcome, outcome]);
  const warnings = api.log.filter((line) => JSON.parse(line).level >= 40 && line.includes('acme'));
  expect(warnings).toEqual(
    logged ? [logged, logged].map((words) => expect.stringContaining(words)) : [],
  );
  expect(api.log.join()).not.toMatch(/eyJ|a long/);
});

test.each([
  [{ AUTH_METHOD: 'jwt' }, 'AUTH_METHOD must be basic or post'],
  [{ ID_TOKEN_ALG: 'none' }, 'ID_TOKEN_ALG must be one of'],
  [{ ID_TOKEN_ALG: 'HS256', CLIENT_SECRET: '' }, 'ID_TOKEN_ALG needs PROVIDER_ACME_CLIENT_SECRET'],
  [{ SCOPE: '“openid email”' }, 'SCOPE must list scopes'],
  [{ PARAMS: 'prompt' }, 'PARAMS must be a query'],
  [{ PARAMS: '{"prompt":"a=b"}' }, 'PARAMS must be a query'],
  [{ PARAMS: 'prompt=login& redirect_uri=/' }, 'PARAMS cannot set redirect_uri'],
  [{ PARAMS: 'scope=openid' }, 'PARAMS cannot set scope; use PROVIDER_ACME_SCOPE'],
  [{ PARAMS: 'response_mode=fragment' }, 'PARAMS can set response_mode only'],
])('%j stops the start', (settings, words) => {
  expect(() => parseConfig(settingsFor('plain', settings))).toThrow(`PROVIDER_ACME_${words}`);
});
