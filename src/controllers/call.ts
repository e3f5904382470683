import type { Request, Response } from 'express';
import proxyAddress from 'proxy-addr';
import type { WebConfig } from '../config/web';
import { ApiError } from '../errors';
import type { Client } from '../services/audit/audit-log';
import type { Caller } from '../services/sessions/authenticator';
import { LANGUAGES, type Language } from '../services/mail/mail-texts';
import type { Agent } from '../services/sessions/sessions';

const MAX_USER_AGENT = 300;

export function preferredLanguage(req: Request): Language {
  const best = req.acceptsLanguages(...LANGUAGES);
  return LANGUAGES.find((language) => language === best) ?? 'en';
}

function addressOf(req: Request, web: WebConfig): string {
  const address = proxyAddress(req, web.isTrustedProxy) as string | undefined;
  // Some proxies add the client's port, which would make each connection a new address.
  const withoutPort = address?.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3') ?? '';
  return withoutPort.replace(/^::ffff:(?=\d+\.)/, '').slice(0, 45);
}

export function clientOf(req: Request, web: WebConfig): Client {
  const userAgent = req.headers['user-agent']?.slice(0, MAX_USER_AGENT) ?? '';
  return { address: addressOf(req, web), userAgent };
}

/** One request as a controller sees it, with its input already checked. */
export class Call<Input = unknown> {
  constructor(
    readonly req: Request,
    readonly res: Response,
    readonly input: Input,
    readonly client: Client,
    private readonly caller: Caller | undefined,
  ) {}

  /** The signed-in caller, on the routes that demand one. */
  get agent(): Agent {
    if (!this.caller) throw new ApiError('UNAUTHORIZED');
    const { sessionId, kind, user } = this.caller;
    return { sessionId, kind, user, client: this.client };
  }

  /** The one parameter in the route's path. */
  get param(): string {
    return String(Object.values(this.req.params)[0]);
  }

  get language(): Language {
    return preferredLanguage(this.req);
  }
}
