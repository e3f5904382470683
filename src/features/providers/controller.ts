import type { Config } from '../../config/config';
import type { Call } from '../../controllers/call';
import type { Pages } from '../../controllers/pages';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { SessionCookies } from '../../controllers/session-cookies';
import type { Confirmation } from '../../dto/input';
import type { Logger } from '../../lib/logger';
import { returnAddress } from '../../lib/return-path';
import { randomSecret } from '../../lib/secrets';
import type { CookieJar } from '../../middleware/cookie-jar';
import { toApiError } from '../../middleware/error-handler';
import { Paused } from '../../services/sign-in/proof';
import { NONCE_LIFETIME } from '../../services/sign-in/signed-nonces';
import type { ProviderLink, ProviderReturn } from './dto';
import type { Identities } from './identities';
import type { ProviderFlow, Visit } from './provider-flow';

/** Ties a visit to a provider to the browser that began it. */
const PROVIDER_COOKIE = 'galleta_provider';

interface Uses {
  list: { name: string; label: string }[];
  flow: ProviderFlow;
  identities: Identities;
  cookies: SessionCookies;
  jar: CookieJar;
  pages: Pages;
  /** Where the callbacks are served, after `PUBLIC_URL`. */
  callbackPath: string;
  config: Config;
  logger: Logger;
}

/** The browser's trip to a provider and back. */
export class ProvidersController {
  constructor(private readonly uses: Uses) {}

  list = ({ res }: Call): void => {
    sendPayload(res, this.uses.list);
  };

  start = (call: Call<{ next?: string }>): Promise<void> =>
    this.showingErrors(call, async () => {
      call.res.redirect(303, await this.leave(call));
    });

  startLinking = async (call: Call<ProviderLink>): Promise<void> => {
    await this.uses.identities.confirmLinking(call.agent, call.input);
    sendPayload(call.res, { url: await this.leave(call, call.caller.sessionId) });
  };

  unlink = async ({ res, param, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.uses.identities.unlink(agent, param, input);
    sendMessage(res, 'Provider unlinked');
  };

  /** A provider's form arrives without our Lax cookie, and a redirect to a GET brings it back. */
  postedCallback = (call: Call<ProviderReturn>): void => {
    call.res.redirect(
      303,
      `${this.visitOf(call).redirectUri}?${new URLSearchParams(call.input).toString()}`,
    );
  };

  callback = (call: Call<ProviderReturn>): Promise<void> =>
    this.showingErrors(call, async () => {
      const { flow, identities, cookies, pages } = this.uses;
      const { req, res, param, actor } = call;
      const { stranger, errand } = await flow.finish(
        this.visitOf(call),
        new URLSearchParams(call.input),
      );
      let { next } = errand;
      try {
        if (errand.linkFor) await identities.link(errand.linkFor, param, stranger, actor);
        else await cookies.signIn(call, await identities.recognise(param, stranger, actor), 'web');
      } catch (error) {
        if (!(error instanceof Paused)) throw error;
        next = pages.secondFactorAddress(req, next);
      }
      // Strict cookies are left out for as long as a redirect that began at another site goes on.
      if (this.uses.config.web.cookies.sameSite === 'strict') await pages.showWayOn(req, res, next);
      else res.redirect(303, next);
    });

  private async leave(call: Call<{ next?: string }>, linkFor?: string): Promise<string> {
    const { flow, jar, pages, config } = this.uses;
    const next =
      returnAddress(call.input.next, config.web.isTrustedOrigin) ?? pages.homeOf(call.req);
    const visit = this.visitOf(call);
    const url = await flow.start(visit, { next, linkFor });
    // Lax whatever the setting, because it must come along when the provider sends the browser back.
    jar.set(
      call.res,
      { name: PROVIDER_COOKIE, value: visit.browserSecret, lifetime: NONCE_LIFETIME },
      { sameSite: 'lax', partitioned: false },
    );
    return url;
  }

  /** A browser keeps its secret, so that visits in two tabs both work. One without gets a new one. */
  private visitOf({ req, param }: Call): Visit {
    const { jar, config, callbackPath } = this.uses;
    return {
      name: param,
      browserSecret:
        jar.read(req, [PROVIDER_COOKIE]).find((value) => /^[\w-]{43}$/.test(value)) ??
        randomSecret(),
      redirectUri: `${config.web.publicUrl}${callbackPath}/${encodeURIComponent(param)}/callback`,
    };
  }

  private async showingErrors({ req, res }: Call, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await this.uses.pages.showFailedSignIn(req, res, toApiError(error, this.uses.logger));
    }
  }
}
