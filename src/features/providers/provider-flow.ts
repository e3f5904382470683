import { ApiError, causeOf, propertyOf } from '../../errors';
import { digestOf } from '../../lib/secrets';
import type { SignedNonces } from '../../services/sign-in/signed-nonces';
import { errors } from './errors';
import { GitHubProvider } from './github';
import { MicrosoftProvider } from './microsoft';
import { OpenIdProvider } from './openid';
import type { Provider, Stranger } from './provider';
import { isSafeEndpoint, type ProviderConfig } from './settings';

/** Why someone goes to a provider. It travels in `state`, under our signature. */
export interface Errand {
  next: string;
  /** The session that asked to link the provider. Without one, this is a sign-in. */
  linkFor?: string;
}

export interface Visit {
  name: string;
  /** From a cookie that only the browser which began the visit has. */
  browserSecret: string;
  redirectUri: string;
}

const KINDS: Record<string, (new (config: ProviderConfig) => Provider) | undefined> = {
  github: GitHubProvider,
  microsoft: MicrosoftProvider,
};

const purposeOf = ({ name, browserSecret }: Visit, errand: string): string =>
  `provider ${name} ${errand} ${browserSecret}`;

/** Derived, so that no instance has to remember them, and only that browser can bring them back. */
const secretsOf = (
  { browserSecret }: Visit,
  state: string,
): { verifier: string; nonce: string } => ({
  verifier: digestOf(`verifier ${state} ${browserSecret}`),
  nonce: digestOf(`nonce ${state} ${browserSecret}`),
});

/** The authorization code flow, with PKCE. */
export class ProviderFlow {
  private readonly providers: Map<string, { provider: Provider; config: ProviderConfig }>;

  constructor(
    configs: ProviderConfig[],
    private readonly nonces: SignedNonces,
  ) {
    this.providers = new Map(
      configs.map((config) => [
        config.name,
        { config, provider: new (KINDS[config.name] ?? OpenIdProvider)(config) },
      ]),
    );
  }

  /** Where to send the browser. */
  start(visit: Visit, errand: Errand): Promise<string> {
    return this.asking(visit, async (provider, { clientId }) => {
      const written = Buffer.from(JSON.stringify(errand)).toString('base64url');
      const state = `${written}.${this.nonces.issue(purposeOf(visit, written))}`;
      const { verifier, nonce } = secretsOf(visit, state);
      const url = new URL((await provider.server()).authorization_endpoint ?? '');
      if (!isSafeEndpoint(url)) throw new Error('Its sign-in page is not https');
      const query = {
        response_type: 'code',
        client_id: clientId,
        redirect_uri: visit.redirectUri,
        scope: provider.scope,
        state,
        nonce,
        code_challenge: digestOf(verifier),
        code_challenge_method: 'S256',
      };
      for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
      return url.href;
    });
  }

  async finish(
    visit: Visit,
    parameters: URLSearchParams,
  ): Promise<{ stranger: Stranger; errand: Errand }> {
    const state = parameters.get('state') ?? '';
    const [written = '', nonce = ''] = state.split(/\.(.*)/);
    const isOurs =
      this.nonces.isGenuine(purposeOf(visit, written), nonce) && (await this.nonces.spend(nonce));
    if (!isOurs) throw new ApiError('INVALID_CHALLENGE');
    const refusal = parameters.get('error');
    if (refusal) {
      const cause =
        refusal === 'access_denied'
          ? undefined
          : `${visit.name} answered ${JSON.stringify(refusal.slice(0, 60))}`;
      throw new ApiError(errors.PROVIDER_REFUSED, { cause });
    }
    const back = { parameters, state, redirectUri: visit.redirectUri, ...secretsOf(visit, state) };
    const stranger = await this.asking(visit, (provider) => provider.identify(back));
    return { stranger, errand: JSON.parse(Buffer.from(written, 'base64url').toString()) as Errand };
  }

  private async asking<Result>(
    { name }: Visit,
    ask: (provider: Provider, config: ProviderConfig) => Promise<Result>,
  ): Promise<Result> {
    const known = this.providers.get(name);
    if (!known) throw new ApiError('NOT_FOUND', { message: 'There is no such provider' });
    try {
      return await ask(known.provider, known.config);
    } catch (error) {
      // Only words are passed on, since the error itself may hold a token. So may a JSON parser's message.
      const words =
        propertyOf(error, 'name') === 'SyntaxError' ? 'Its reply is not JSON' : causeOf(error);
      const code = propertyOf(error, 'error') ?? propertyOf(propertyOf(error, 'cause'), 'code');
      throw new ApiError(errors.PROVIDER_UNAVAILABLE, {
        cause: `${name}: ${words}${typeof code === 'string' ? ` (${JSON.stringify(code.slice(0, 60))})` : ''}`,
      });
    }
  }
}
