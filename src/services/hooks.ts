import { ApiError, causeOf, propertyOf, Refusal } from '../errors';
import type { Logger } from '../lib/logger';
import type { User } from '../models/records';

type Fields = Record<string, unknown>;
type UserHook = (event: { user: User }) => unknown;

export interface HookFunctions {
  beforeRegister?: (event: { input: Fields }) => unknown;
  afterRegister?: UserHook;
  beforeSignIn?: UserHook;
  afterSignIn?: UserHook;
  afterDelete?: UserHook;
}

/** Calls the host application's code. Callers hold no lock and no place in a queue meanwhile. */
export class Hooks {
  constructor(
    private readonly given: HookFunctions,
    private readonly logger: Logger,
  ) {}

  /** The further fields to store. */
  async beforeRegister(input: Fields): Promise<Fields> {
    const more = await this.ask('beforeRegister', () => this.given.beforeRegister?.({ input }));
    return typeof more === 'object' ? { ...more } : {};
  }

  async beforeSignIn(user: User): Promise<void> {
    await this.ask('beforeSignIn', () => this.given.beforeSignIn?.({ user }));
  }

  /** The change has been made, so a failure is only logged. */
  async after(name: 'afterRegister' | 'afterSignIn' | 'afterDelete', user: User): Promise<void> {
    try {
      await this.given[name]?.({ user });
    } catch (error) {
      this.logger.error(
        { stack: propertyOf(error, 'stack') },
        `The hook ${name} failed: ${causeOf(error)}`,
      );
    }
  }

  private async ask(name: string, call: () => unknown): Promise<unknown> {
    try {
      return await call();
    } catch (cause) {
      if (cause instanceof Refusal) {
        throw new ApiError('REFUSED', { message: cause.message || undefined });
      }
      // Whatever it was, its text and status are not for the client.
      const error = new Error(`The hook ${name} failed: ${causeOf(cause)}`, { cause });
      throw Object.assign(error, { stack: propertyOf(cause, 'stack') ?? error.stack });
    }
  }
}
