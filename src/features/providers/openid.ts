import jwt from 'jsonwebtoken';
import { createSecretKey } from 'node:crypto';
import type { AuthorizationServer, IDToken } from 'oauth4webapi';
import { propertyOf } from '../../errors';
import { HOUR } from '../../lib/clock';
import {
  fetchSafely,
  loadOAuth,
  requestOptions,
  type Callback,
  type Provider,
  type ProviderUser,
} from './provider';
import { reasonIn, refusalOf } from './refusal';
import type { ProviderConfig } from './settings';
import { TokenEndpoint } from './token-endpoint';

export type Claims = Record<string, unknown>;

export const isTrue = (claim: unknown): boolean => claim === true || claim === 'true';

/** The nonce is what stops a replay, so this can be wide. */
const CLOCK_TOLERANCE_SECONDS = 300;
/** These sign with the client's secret. */
const SHARED_KEY_ALGORITHMS = ['HS256', 'HS384', 'HS512'] as const;

/** Any OpenID provider, found by its issuer. */
export class OpenIdProvider implements Provider {
  readonly scope = 'openid email profile';
  /** The claim that says whether the email is verified. */
  protected readonly emailVerifiedClaim: string = 'email_verified';
  private readonly tokens: TokenEndpoint;
  private cached: { server: AuthorizationServer; until: number } | undefined;

  constructor(protected readonly config: ProviderConfig) {
    this.tokens = new TokenEndpoint(config);
  }

  /** Asked at first use, so a provider that is down stops nothing else. */
  async metadata(): Promise<AuthorizationServer> {
    if (this.cached && Date.now() < this.cached.until) return this.cached.server;
    const reply = await fetchSafely(
      `${this.config.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`,
    );
    if (!reply.ok) throw new Error(`Its discovery document answered ${reply.status}`);
    const server = (await reply.json()) as AuthorizationServer;
    if (!this.isOwnIssuer(server.issuer)) {
      throw new Error(`It calls itself ${server.issuer}, which is not its ISSUER setting`);
    }
    this.cached = { server, until: Date.now() + HOUR };
    return server;
  }

  async identify(callback: Callback, warn: (error: unknown) => void): Promise<ProviderUser> {
    let server = await this.metadata();
    const reply = await this.tokens.exchange(server, callback);
    if (this.resolveIssuer) {
      server = { ...server, issuer: await this.resolveIssuer(server.issuer, reply.clone()) };
    }
    const { claims, accessToken } = await this.validateTokens(server, reply, callback.nonce);

    const hasEmailClaims =
      Boolean(claims.email) && (claims[this.emailVerifiedClaim] ?? null) !== null;
    let info: Claims = {};
    // A thin ID token, such as Okta's, leaves the rest to UserInfo.
    if (server.userinfo_endpoint && !(hasEmailClaims && (claims.given_name ?? claims.name))) {
      try {
        info = await this.userInfo(server, accessToken, claims.sub);
      } catch (error) {
        if (!claims.email) throw error;
        // Someone who is linked already needs nothing from there.
        warn(error);
      }
    }
    // An address and the claim that it is verified must come from the same place.
    const emailClaims = hasEmailClaims || !info.email ? claims : info;
    const nameClaims = { ...claims, ...info };
    return {
      issuer: claims.iss,
      subject: claims.sub,
      email: emailClaims.email,
      isEmailVerified: this.isEmailVerified(emailClaims),
      firstName: nameClaims.given_name,
      lastName: nameClaims.family_name,
      fullName: nameClaims.name,
    };
  }

  private async validateTokens(
    server: AuthorizationServer,
    reply: Response,
    expectedNonce: string,
  ): Promise<{ claims: IDToken; accessToken: string }> {
    const oauth = await loadOAuth();
    const { clientId, clientSecret, idTokenAlg } = this.config;
    const idToken = String(propertyOf(await reply.clone().json(), 'id_token'));
    const algorithm = jwt.decode(idToken, { complete: true })?.header.alg;
    const shared = SHARED_KEY_ALGORITHMS.find((known) => known === algorithm);
    // The token never chooses the kind of key that it is checked with.
    if (shared && shared !== idTokenAlg) {
      throw new Error(`It signs with ${shared}, which is not its ID_TOKEN_ALG setting`);
    }

    const client = {
      client_id: clientId,
      id_token_signed_response_alg: idTokenAlg,
      [oauth.clockTolerance]: CLOCK_TOLERANCE_SECONDS,
    };
    const tokens = await oauth.processAuthorizationCodeResponse(server, client, reply, {
      expectedNonce,
      requireIdToken: true,
    });
    if (shared && clientSecret) {
      // The times are checked above.
      jwt.verify(idToken, createSecretKey(clientSecret, 'utf8'), {
        algorithms: [shared],
        ignoreExpiration: true,
        ignoreNotBefore: true,
      });
    } else await oauth.validateApplicationLevelSignature(server, reply, requestOptions(oauth));
    const claims = oauth.getValidatedIdTokenClaims(tokens);
    if (!claims) throw new Error('It sent no ID token');
    return { claims, accessToken: tokens.access_token };
  }

  private async userInfo(
    server: AuthorizationServer,
    token: string,
    subject: string,
  ): Promise<Claims> {
    const oauth = await loadOAuth();
    const client = {
      client_id: this.config.clientId,
      [oauth.clockTolerance]: CLOCK_TOLERANCE_SECONDS,
    };
    const reply = await oauth.userInfoRequest(server, client, token, requestOptions(oauth));
    if (!reply.ok) {
      throw new Error(
        `Its UserInfo answered ${reply.status} ${reasonIn(await refusalOf(reply), [token])}`,
      );
    }
    return oauth.processUserInfoResponse(server, client, subject, reply);
  }

  protected isOwnIssuer(issuer: string): boolean {
    return issuer.replace(/\/$/, '') === this.config.issuer.replace(/\/$/, '');
  }

  /** Set where one server issues tokens under several names. */
  protected resolveIssuer?: (template: string, reply: Response) => Promise<string>;

  protected isEmailVerified(claims: Claims): boolean {
    return isTrue(claims[this.emailVerifiedClaim]);
  }
}
