import type { AuthorizationServer } from 'oauth4webapi';
import { propertyOf } from '../../errors';
import { fetchSafely, type Callback, type Provider, type ProviderUser } from './provider';
import type { ProviderConfig } from './settings';
import { TokenEndpoint } from './token-endpoint';

/** GitHub has OAuth but no OpenID, so its API is asked who the token belongs to. */
export class GitHubProvider implements Provider {
  readonly scope = 'read:user user:email';
  private readonly origin: string;
  private readonly tokens: TokenEndpoint;

  constructor(config: ProviderConfig) {
    this.tokens = new TokenEndpoint(config);
    this.origin = new URL(config.issuer).origin;
  }

  metadata(): Promise<AuthorizationServer> {
    return Promise.resolve({
      issuer: `${this.origin}/login/oauth`,
      authorization_endpoint: `${this.origin}/login/oauth/authorize`,
      token_endpoint: `${this.origin}/login/oauth/access_token`,
      token_endpoint_auth_methods_supported: ['client_secret_post'],
    });
  }

  async identify(callback: Callback): Promise<ProviderUser> {
    const granted: unknown = await (
      await this.tokens.exchange(await this.metadata(), callback)
    ).json();
    const token = propertyOf(granted, 'access_token');
    // A refusal comes with the status 200.
    if (typeof token !== 'string') {
      throw new Error(`It gave no token: ${this.tokens.reasonIn(granted, callback)}`);
    }
    const [user, emails] = await Promise.all([
      this.read('/user', token),
      this.read('/user/emails?per_page=100', token),
    ]);
    const id = propertyOf(user, 'id');
    if (typeof id !== 'number' || !Array.isArray(emails)) throw new Error('Its API gave no user');
    // The email on the profile is whatever its owner typed.
    const primary: unknown = emails.find((entry) => propertyOf(entry, 'primary') === true);
    return {
      issuer: this.origin,
      subject: String(id),
      email: propertyOf(primary, 'email'),
      isEmailVerified: propertyOf(primary, 'verified') === true,
      fullName: propertyOf(user, 'name') ?? propertyOf(user, 'login'),
    };
  }

  private async read(path: string, token: string): Promise<unknown> {
    // GitHub Enterprise Server has its API under its own host.
    const api =
      this.origin === 'https://github.com' ? 'https://api.github.com' : `${this.origin}/api/v3`;
    const headers = {
      Authorization: `Bearer ${token}`,
      Accept: 'application/vnd.github+json',
      'User-Agent': 'galleta',
    };
    const reply = await fetchSafely(api + path, { headers });
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}`);
    return reply.json();
  }
}
