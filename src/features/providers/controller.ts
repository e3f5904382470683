import type { Config } from '../../config/config';
import type { Call } from '../../controllers/call';
import type { Pages } from '../../controllers/pages';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { SessionCookies } from '../../controllers/session-cookies';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Logger } from '../../lib/logger';
import { returnAddress } from '../../lib/return-path';
import { randomSecret } from '../../lib/secrets';
import type { Cookies } from '../../middleware/cookies';
import { toApiError } from '../../middleware/error-handler';
import { SecondFactorRequired } from '../../services/sign-in/second-factor';
import { NONCE_LIFETIME } from '../../services/sign-in/signed-nonces';
import { postedName, type ProviderLink, type ProviderReturn } from './dto';
import type { Identities } from './identities';
import { errandIn, tagOf, type ProviderFlow, type Visit } from './provider-flow';

/** Ties a visit to a provider to the browser that began it. */
const PROVIDER_COOKIE = 'galleta_provider';

const MAX_DESCRIPTION = 1000;

interface Dependencies {
  list: { name: string; label: string }[];
  flow: ProviderFlow;
  identities: Identities;
  sessionCookies: SessionCookies;
  cookies: Cookies;
  pages: Pages;
  /** Where the callbacks are served, after `PUBLIC_URL`. */
  callbackPath: string;
  config: Config;
  logger: Logger;
}

/** The browser's trip to a provider and back. */
export class ProvidersController {
  constructor(private readonly deps: Dependencies) {}

  list = ({ res }: Call): void => {
    sendPayload(res, this.deps.list);
  };

  start = (call: Call<{ next?: string }>): Promise<void> =>
    this.showingErrors(call, async () => {
      call.res.redirect(303, await this.leave(call));
    });

  startLinking = async (call: Call<ProviderLink>): Promise<void> => {
    await this.deps.identities.confirmLinking(call.caller, call.input);
    sendPayload(call.res, { url: await this.leave(call, call.caller.sessionId) });
  };

  unlink = async ({ res, param, input, caller }: Call<Confirmation>): Promise<void> => {
    await this.deps.identities.unlink(caller, param, input);
    sendMessage(res, 'Provider unlinked');
  };

  /** A provider's form arrives without our Lax cookie, and a redirect to a GET brings it back. */
  postedCallback = (call: Call<ProviderReturn>): void => {
    const query = new URLSearchParams(call.input);
    // It becomes an address, which must be short and should hold no email.
    const [name, description] = [postedName(call.input), call.input.error_description];
    if (description) query.set('error_description', description.slice(0, MAX_DESCRIPTION));
    if (name) query.set('user', JSON.stringify({ name }));
    else query.delete('user');
    call.res.redirect(303, `${this.redirectUriOf(call)}?${query.toString()}`);
  };

  callback = (call: Call<ProviderReturn>): Promise<void> =>
    this.showingErrors(call, async () => {
      const { flow, identities, sessionCookies, pages } = this.deps;
      const { req, param, client } = call;
      const visit = this.visitReturning(call);
      const finished = visit && (await flow.finish(visit, call.input));
      if (!finished) return this.returnAgain(call, Boolean(visit));
      const { stranger, errand } = finished;
      let { next } = errand;
      try {
        if (errand.linkFor) await identities.link(errand.linkFor, param, stranger, client);
        else
          await sessionCookies.signIn(
            call,
            await identities.recognise(param, stranger, client),
            'web',
          );
      } catch (error) {
        if (!(error instanceof SecondFactorRequired)) throw error;
        next = pages.secondFactorAddress(req, next);
      }
      return this.goOn(call, next);
    });

  /** The Back button brings a visit that is over. To someone who is signed in, that is no error. */
  private async returnAgain(call: Call<ProviderReturn>, isOwn: boolean): Promise<void> {
    const { pages, config } = this.deps;
    const { req, input } = call;
    const errand = errandIn(input.state);
    // A link that came too late was not made, and its owner must hear that.
    if (!errand || (errand.linkFor && !isOwn)) throw new ApiError('INVALID_CHALLENGE');
    if (await pages.isSignedIn(req)) return this.goOn(call, this.checkedNext(call, errand.next));

    const mayHideSession =
      config.web.cookies.sameSite === 'strict' && req.headers['sec-fetch-site'] === 'cross-site';
    if (!mayHideSession) throw new ApiError('INVALID_CHALLENGE');
    return this.goOn(call, `?${new URLSearchParams({ state: input.state ?? '' }).toString()}`);
  }

  private async goOn({ req, res }: Call, next: string): Promise<void> {
    const { pages, config } = this.deps;
    // Strict cookies are left out for as long as a redirect that began at another site goes on.
    if (config.web.cookies.sameSite === 'strict') await pages.showWayOn(req, res, next);
    else res.redirect(303, next);
  }

  private async leave(call: Call<{ next?: string }>, linkFor?: string): Promise<string> {
    const { flow, cookies } = this.deps;
    // A browser keeps its secret, so that its cookies do not pile up.
    const [secret = randomSecret()] = this.secretsIn(call, [PROVIDER_COOKIE]);
    const next = this.checkedNext(call, call.input.next);
    const url = await flow.start(this.visitOf(call, secret), { next, linkFor });
    // Two tabs that begin together get a secret each, and only one keeps the first name.
    for (const name of [PROVIDER_COOKIE, `${PROVIDER_COOKIE}_${tagOf(secret)}`]) {
      // Lax whatever the setting, because it must come along when the provider sends the browser back.
      cookies.set(
        call.res,
        { name, value: secret, lifetime: NONCE_LIFETIME },
        { sameSite: 'lax', partitioned: false },
      );
    }
    return url;
  }

  private visitReturning(call: Call<ProviderReturn>): Visit | undefined {
    const { state } = call.input;
    return this.secretsIn(call, [
      PROVIDER_COOKIE,
      `${PROVIDER_COOKIE}_${errandIn(state)?.tag ?? ''}`,
    ])
      .map((secret) => this.visitOf(call, secret))
      .find((visit) => this.deps.flow.isOwn(visit, state));
  }

  private secretsIn({ req }: Call, sessionCookies: string[]): string[] {
    return this.deps.cookies.read(req, sessionCookies).filter((value) => /^[\w-]{43}$/.test(value));
  }

  private visitOf(call: Call, browserSecret: string): Visit {
    return { name: call.param, browserSecret, redirectUri: this.redirectUriOf(call) };
  }

  private redirectUriOf({ param }: Call): string {
    const { config, callbackPath } = this.deps;
    return `${config.web.publicUrl}${callbackPath}/${encodeURIComponent(param)}/callback`;
  }

  private checkedNext({ req }: Call, wanted: string | undefined): string {
    const { pages, config } = this.deps;
    return returnAddress(wanted, config.web.isTrustedOrigin) ?? pages.homeOf(req);
  }

  private async showingErrors({ req, res }: Call, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await this.deps.pages.showFailedSignIn(req, res, toApiError(error, this.deps.logger));
    }
  }
}
