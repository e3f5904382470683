import { causeOf, propertyOf } from '../../errors';
import type { Check } from '../../feature';
import { broken, ok, skipped, type Finding } from '../../lib/findings';
import { providerFor } from './kinds';
import { OpenIdProvider } from './openid';
import { fetchSafely } from './provider';
import { isSafeEndpoint, providerSetting, type ProviderConfig } from './settings';

/** Throws unless a sign-in would find what it needs. No secret is sent. */
async function discover(config: ProviderConfig): Promise<Finding> {
  const provider = providerFor(config);
  if (!(provider instanceof OpenIdProvider)) {
    return skipped(`${config.name} has no discovery document to ask for`);
  }
  const server = await provider.metadata();
  const hasKeys = !config.idTokenAlg?.startsWith('HS');
  for (const name of [
    'authorization_endpoint',
    'token_endpoint',
    ...(hasKeys ? ['jwks_uri'] : []),
  ]) {
    const url = server[name];
    if (typeof url !== 'string' || !URL.canParse(url) || !isSafeEndpoint(new URL(url))) {
      throw new Error(`Its discovery document has no https ${name}`);
    }
  }
  if (hasKeys) {
    const reply = await fetchSafely(String(server.jwks_uri));
    if (!reply.ok) throw new Error(`Its jwks_uri answered ${reply.status}`);
  }
  return ok(`${config.name} answers discovery. Only a sign-in can try its client id and secret`);
}

function failureOf({ name }: ProviderConfig, error: unknown): Finding {
  // fetch says only "fetch failed", and keeps the reason underneath.
  const cause =
    error instanceof SyntaxError
      ? 'Its discovery document is not JSON'
      : causeOf(propertyOf(error, 'cause') ?? error) || causeOf(error);
  return broken(
    `${name} cannot be used: ${cause}. Check ${providerSetting(name, 'ISSUER')}, and that this machine can reach it`,
  );
}

export const check: Check<ProviderConfig[]> = {
  subject: 'Providers',
  needs: /^PROVIDER/,
  run: (_context, configs) =>
    Promise.all(
      configs.map((config) => discover(config).catch((error: unknown) => failureOf(config, error))),
    ),
};
