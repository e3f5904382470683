import type { Request, Response } from 'express';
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
    return languageOf(this.req);
  }
}
