import { ApiError } from '../errors';

/** The same methods, free to answer at once: SQLite has no need of promises. */
export type Immediate<Repository> = {
  [Name in keyof Repository]: Repository[Name] extends (
    ...args: infer Args
  ) => Promise<infer Result>
    ? (...args: Args) => Result | Promise<Result>
    : never;
};

type Method = (...args: unknown[]) => unknown;

/**
 * Turns whatever a driver throws into STORE_UNAVAILABLE, so that an outage is a 503 and no
 * driver text reaches a client. `run` makes each call, and can give it a deadline or try it again.
 */
export function guard<Repository extends object>(
  repository: Repository | Immediate<Repository>,
  run: (call: () => unknown) => Promise<unknown>,
): Repository {
  const methods = Object.entries(repository as Record<string, Method>).map(([name, method]) => [
    name,
    async (...args: unknown[]): Promise<unknown> => {
      try {
        return await run(() => method(...args));
      } catch (cause) {
        throw cause instanceof ApiError ? cause : new ApiError('STORE_UNAVAILABLE', { cause });
      }
    },
  ]);
  return Object.fromEntries(methods) as Repository;
}
