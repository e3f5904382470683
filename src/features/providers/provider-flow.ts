import { z } from 'zod';
import { ApiError, causeOf, propertyOf } from '../../errors';
import type { Logger } from '../../lib/logger';
import { digestOf } from '../../lib/secrets';
import type { SignedNonces } from '../../services/sign-in/signed-nonces';
import { jsonIn, postedName, type ProviderReturn } from './dto';
import { providerFor } from './kinds';
import type { Provider, Stranger } from './provider';
import { reasonIn } from './refusal';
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

/** A browser's cookie is also kept under a name with this tag, which its visits carry. */
export const tagOf = (browserSecret: string): string =>
  digestOf(`tag ${browserSecret}`).slice(0, 8);

const CANCELLED = ['access_denied', 'user_cancelled_authorize'];

const writtenErrand = z.object({
  next: z.string(),
  linkFor: z.string().optional(),
  tag: z.string().optional(),
});

/** What a `state` says, whether or not it is ours. */
export function errandIn(state = ''): z.infer<typeof writtenErrand> | undefined {
  const [written = ''] = state.split('.');
  return writtenErrand.safeParse(jsonIn(Buffer.from(written, 'base64url').toString())).data;
}

/** Only words are passed on, since the error itself may hold a token. So may a JSON parser's message. */
function wordsFor(error: unknown): string {
  const words =
    propertyOf(error, 'name') === 'SyntaxError' ? 'Its reply is not JSON' : causeOf(error);
  const code = propertyOf(propertyOf(error, 'cause'), 'code');
  return typeof code === 'string' ? `${words} (${JSON.stringify(code.slice(0, 60))})` : words;
}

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
    private readonly logger: Logger,
  ) {
    this.providers = new Map(
      configs.map((config) => [config.name, { config, provider: providerFor(config) }]),
    );
  }

  /** Where to send the browser. */
  start(visit: Visit, errand: Errand): Promise<string> {
    return this.asking(visit, async (provider, { clientId, scope, params }) => {
      const written = Buffer.from(
        JSON.stringify({ ...errand, tag: tagOf(visit.browserSecret) }),
      ).toString('base64url');
      const state = `${written}.${this.nonces.issue(purposeOf(visit, written))}`;
      const { verifier, nonce } = secretsOf(visit, state);
      const url = new URL((await provider.server()).authorization_endpoint ?? '');
      if (!isSafeEndpoint(url)) throw new Error('Its sign-in page is not https');
      const query = {
        response_type: 'code',
        client_id: clientId,
        redirect_uri: visit.redirectUri,
        scope: scope ?? provider.scope,
        state,
        nonce,
        code_challenge: digestOf(verifier),
        code_challenge_method: 'S256',
      };
      for (const [name] of params) url.searchParams.delete(name);
      for (const [name, value] of params) url.searchParams.append(name, value);
      for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
      // Apple asks for this spelling of a space, and all others take it.
      url.search = url.search.replaceAll('+', '%20');
      return url.href;
    });
  }

  /** Whether this browser began the visit, and not too long ago. It may have come back already. */
  isOwn(visit: Visit, state = ''): boolean {
    const [written = '', nonce = ''] = state.split(/\.(.*)/);
    return this.nonces.isGenuine(purposeOf(visit, written), nonce);
  }

  /** Undefined unless this is the first return from a visit of this browser's. */
  async finish(
    visit: Visit,
    returned: ProviderReturn,
  ): Promise<{ stranger: Stranger; errand: Errand } | undefined> {
    const { state = '' } = returned;
    const errand = this.isOwn(visit, state) && errandIn(state);
    if (!errand || !(await this.nonces.spend(state.slice(state.indexOf('.') + 1)))) {
      return undefined;
    }
    if (returned.error) throw this.refused(visit, returned);

    const parameters = new URLSearchParams(returned);
    const back = { parameters, state, redirectUri: visit.redirectUri, ...secretsOf(visit, state) };
    const warn = (error: unknown): void => {
      this.logger.warn(`${visit.name}: ${wordsFor(error)}`);
    };
    const stranger = await this.asking(visit, (provider) => provider.identify(back, warn));
    const isNamed = Boolean(stranger.firstName ?? stranger.wholeName);
    return { stranger: isNamed ? stranger : { ...stranger, ...postedName(returned) }, errand };
  }

  private refused({ name }: Visit, returned: ProviderReturn): ApiError {
    const { error = '', error_description, code, state } = returned;
    const secrets = [this.providers.get(name)?.config.clientSecret, code, state];
    const cause = `${name} answered ${reasonIn(returned, secrets)}`;
    if (!CANCELLED.includes(error)) return new ApiError('PROVIDER_REFUSED', { cause });
    // Mostly the person's own choice, but also how a provider says that they are not assigned.
    if (error_description) this.logger.warn(`PROVIDER_REFUSED: ${cause}`);
    return new ApiError('PROVIDER_REFUSED');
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
      throw new ApiError('PROVIDER_UNAVAILABLE', { cause: `${name}: ${wordsFor(error)}` });
    }
  }
}
