import jwt from 'jsonwebtoken';
import { createSecretKey } from 'node:crypto';
import type { AuthorizationServer, IDToken } from 'oauth4webapi';
import { propertyOf } from '../../errors';
import { HOUR } from '../../lib/clock';
import {
  fetchSafely,
  loadOAuth,
  requestOptions,
  type Provider,
  type Return,
  type Stranger,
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
  /** The claim that says whether the email is proved. */
  protected readonly proofClaim: string = 'email_verified';
  private readonly tokens: TokenEndpoint;
  private known: { server: AuthorizationServer; until: number } | undefined;

  constructor(protected readonly config: ProviderConfig) {
    this.tokens = new TokenEndpoint(config);
  }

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

  async identify(back: Return, warn: (error: unknown) => void): Promise<Stranger> {
    let server = await this.server();
    const reply = await this.tokens.redeem(server, back);
    if (this.issuerBehind) {
      server = { ...server, issuer: await this.issuerBehind(server.issuer, reply.clone()) };
    }
    const { signed, accessToken } = await this.checked(server, reply, back.nonce);

    const speaksOfEmail = Boolean(signed.email) && (signed[this.proofClaim] ?? null) !== null;
    let info: Claims = {};
    // A thin ID token, such as Okta's, leaves the rest to UserInfo.
    if (server.userinfo_endpoint && !(speaksOfEmail && (signed.given_name ?? signed.name))) {
      try {
        info = await this.userInfo(server, accessToken, signed.sub);
      } catch (error) {
        if (!signed.email) throw error;
        // Someone who is linked already needs nothing from there.
        warn(error);
      }
    }
    // An address and the word that it is verified must come from the same place.
    const mailbox = speaksOfEmail || !info.email ? signed : info;
    const named = { ...signed, ...info };
    return {
      issuer: signed.iss,
      subject: signed.sub,
      email: mailbox.email,
      isEmailVerified: this.vouchesForEmail(mailbox),
      firstName: named.given_name,
      lastName: named.family_name,
      wholeName: named.name,
    };
  }

  private async checked(
    server: AuthorizationServer,
    reply: Response,
    expectedNonce: string,
  ): Promise<{ signed: IDToken; accessToken: string }> {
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
    const signed = oauth.getValidatedIdTokenClaims(tokens);
    if (!signed) throw new Error('It sent no ID token');
    return { signed, accessToken: tokens.access_token };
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
  protected issuerBehind?: (template: string, reply: Response) => Promise<string>;

  protected vouchesForEmail(claims: Claims): boolean {
    return isTrue(claims[this.proofClaim]);
  }
}
