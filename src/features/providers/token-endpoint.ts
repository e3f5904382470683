import type { AuthorizationServer, ClientAuth } from 'oauth4webapi';
import { propertyOf } from '../../errors';
import { loadOAuth, requestOptions, type Callback } from './provider';
import { reasonIn, refusalOf } from './refusal';
import type { AuthMethod, ProviderConfig } from './settings';

/** Escapes only what it must, since some providers unescape nothing. The library's escapes `-` and `_` too. */
const basic =
  (secret: string): ClientAuth =>
  (_server, { client_id }, _body, headers) => {
    const pair = [client_id, secret].map(encodeURIComponent).join(':');
    headers.set('authorization', `Basic ${btoa(pair)}`);
  };

/** Exchanges a code for the provider's reply, which is still to be checked. */
export class TokenEndpoint {
  private lastAccepted: AuthMethod | undefined;

  constructor(private readonly config: ProviderConfig) {}

  async exchange(server: AuthorizationServer, callback: Callback): Promise<Response> {
    const reasons: string[] = [];
    for (const method of this.methodsAt(server)) {
      const reply = await this.send(server, callback, method);
      if (reply.ok) {
        this.lastAccepted = method;
        return reply;
      }
      const refusal = await refusalOf(reply);
      reasons.push(`${reply.status} ${this.reasonIn(refusal, callback)}`);
      // A provider that does not know who is asking has not spent the code.
      if (reply.status !== 401 && propertyOf(refusal, 'error') !== 'invalid_client') break;
    }
    throw new Error(`Its token endpoint answered ${[...new Set(reasons)].join(', then ')}`);
  }

  reasonIn(refusal: unknown, { parameters, verifier }: Callback): string {
    return reasonIn(refusal, [this.config.clientSecret, parameters.get('code'), verifier]);
  }

  /** Discovery says what the provider offers, and not which of those this client is registered for. */
  private methodsAt(server: AuthorizationServer): AuthMethod[] {
    const { authMethod, clientSecret } = this.config;
    if (authMethod || !clientSecret) return [authMethod ?? 'post'];
    const takesPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    const first = this.lastAccepted ?? (takesPost ? 'post' : 'basic');
    return first === 'post' ? ['post', 'basic'] : ['basic', 'post'];
  }

  private async send(
    server: AuthorizationServer,
    callback: Callback,
    method: AuthMethod,
  ): Promise<Response> {
    const oauth = await loadOAuth();
    const { clientId, clientSecret } = this.config;
    const client = { client_id: clientId };
    const withSecret = method === 'post' ? oauth.ClientSecretPost : basic;
    return oauth.authorizationCodeGrantRequest(
      server,
      client,
      clientSecret ? withSecret(clientSecret) : oauth.None(),
      oauth.validateAuthResponse(server, client, callback.parameters, callback.state),
      callback.redirectUri,
      callback.verifier,
      requestOptions(oauth),
    );
  }
}
