import { ApiError } from '../../src/errors';

/** Holds the next call of a repository's method, past every check, until `meanwhile` is over. */
export function beforeNextCall(repository, method, meanwhile) {
  const call = repository[method];
  jest.spyOn(repository, method).mockImplementationOnce(async (...args) => {
    await meanwhile();
    return call.apply(repository, args);
  });
}

export const outage = () => new ApiError('STORE_UNAVAILABLE');

/** Sends every call to this store through `gate.pass`, which a test may replace. */
export function gateOn(store) {
  const gate = {
    pass: (_name, call) => call(),
    open() {
      gate.pass = (_name, call) => call();
    },
  };
  for (const [name, repository] of Object.entries(store)) {
    if (typeof repository !== 'object' || Array.isArray(repository)) continue;
    for (const [method, call] of Object.entries(repository)) {
      repository[method] = (...args) => gate.pass(`${name}.${method}`, () => call(...args));
    }
  }
  return gate;
}
