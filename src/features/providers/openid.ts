import type { AuthorizationServer } from 'oauth4webapi';
import { HOUR } from '../../lib/clock';
import {
  fetchSafely,
  loadOAuth,
  redeemCode,
  requestOptions,
  type Provider,
  type Return,
  type Stranger,
} from './provider';
import type { ProviderConfig } from './settings';

export type Claims = Record<string, unknown>;

export const isTrue = (claim: unknown): boolean => claim === true || claim === 'true';

/** Any OpenID provider, found by its issuer. Google is one. */
export class OpenIdProvider implements Provider {
  readonly scope = 'openid email profile';
  private known: { server: AuthorizationServer; until: number } | undefined;

  constructor(protected readonly config: ProviderConfig) {}

  /** Asked at first use, so a provider that is down stops nothing else. */
  async server(): Promise<AuthorizationServer> {
    if (this.known && Date.now() < this.known.until) return this.known.server;
    const reply = await fetchSafely(
      `${this.config.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`,
    );
    if (!reply.ok) throw new Error(`Its discovery document answered ${reply.status}`);
    const server = (await reply.json()) as AuthorizationServer;
    if (!this.isOwnIssuer(server.issuer)) {
      throw new Error(`It calls itself ${server.issuer}, which is not its ISSUER setting`);
    }
    this.known = { server, until: Date.now() + HOUR };
    return server;
  }

  async identify(back: Return): Promise<Stranger> {
    const oauth = await loadOAuth();
    const client = { client_id: this.config.clientId };
    let server = await this.server();
    const reply = await redeemCode(server, this.config, back);
    if (this.issuerBehind) {
      server = { ...server, issuer: await this.issuerBehind(server.issuer, reply.clone()) };
    }
    const tokens = await oauth.processAuthorizationCodeResponse(server, client, reply, {
      expectedNonce: back.nonce,
      requireIdToken: true,
    });
    await oauth.validateApplicationLevelSignature(server, reply, requestOptions(oauth));
    const signed = oauth.getValidatedIdTokenClaims(tokens);
    if (!signed) throw new Error('It sent no ID token');

    let claims: Claims = signed;
    // An address and the word that it is verified must come from the same place.
    if (signed.email === undefined && server.userinfo_endpoint) {
      const info = await oauth.userInfoRequest(
        server,
        client,
        tokens.access_token,
        requestOptions(oauth),
      );
      claims = await oauth.processUserInfoResponse(server, client, signed.sub, info);
    }
    return {
      issuer: signed.iss,
      subject: signed.sub,
      email: claims.email,
      isEmailVerified: this.vouchesForEmail(claims),
      firstName: claims.given_name,
      lastName: claims.family_name,
      wholeName: claims.name,
    };
  }

  protected isOwnIssuer(issuer: string): boolean {
    return issuer.replace(/\/$/, '') === this.config.issuer.replace(/\/$/, '');
  }

  /** Set where one server issues tokens under several names. */
  protected issuerBehind?: (template: string, reply: Response) => Promise<string>;

  protected vouchesForEmail(claims: Claims): boolean {
    return isTrue(claims.email_verified);
  }
}
