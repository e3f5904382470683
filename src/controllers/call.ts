import type { Request, Response } from 'express';
import type { CookieConfig } from '../config/cookies';
import { ApiError } from '../errors';
import { languageOf } from '../middleware/read-language';
import type { Language } from '../models/records';
import type { Client } from '../services/audit/audit-log';
import type { Caller } from '../services/sessions/live-sessions';
import type { Agent } from '../services/sessions/sessions';

/** One request as a controller sees it, with its input already checked. */
export class Call<Input = unknown> {
  constructor(
    readonly req: Request,
    readonly res: Response,
    readonly input: Input,
    readonly client: Client,
    private readonly identified: Caller | undefined,
    private readonly cookies: CookieConfig,
  ) {}

  /** The signed-in caller, on the routes that demand one. */
  get caller(): Caller {
    if (!this.identified) throw new ApiError('UNAUTHORIZED');
    return this.identified;
  }

  get actor(): { client: Client; language: Language } {
    return { client: this.client, language: this.language };
  }

  get agent(): Agent {
    return { ...this.caller, ...this.actor };
  }

  /** The one parameter in the route's path. */
  get param(): string {
    return String(Object.values(this.req.params)[0]);
  }

  get language(): Language {
    return languageOf(this.req, this.cookies);
  }
}
