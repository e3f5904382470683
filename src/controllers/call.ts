import type { Request, Response } from 'express';
import { ApiError } from '../errors';
import type { Client } from '../services/audit/audit-log';
import type { Caller, Principal } from '../services/sessions/caller';
import type { Proof } from '../services/sign-in/proof';

/** One request as a controller sees it, with its input already checked. */
export class Call<Input = unknown> {
  constructor(
    readonly req: Request,
    readonly res: Response,
    readonly input: Input,
    readonly client: Client,
    private readonly principal: Principal | undefined,
  ) {}

  /** The signed-in user, on the routes that demand one. */
  get caller(): Caller {
    if (!this.principal) throw new ApiError('UNAUTHORIZED');
    return { ...this.principal, client: this.client };
  }

  /** The first parameter in the route's path. */
  get param(): string {
    return String(Object.values(this.req.params)[0]);
  }
}

/** Lets in whoever the proof names, and answers as one of the sign-in routes does. */
export type FinishLogin = (call: Call, proof: Proof) => Promise<void>;
