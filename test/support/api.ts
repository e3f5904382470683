import pino from 'pino';
import { createApp } from '../../src/app';
import { createGuards } from '../../src/library/guards';
import { listen } from '../../src/server';
import { newPerson, Visitor } from './visitor';
import { eventually, freePort } from './waiting';
import { parseConfig, wire } from './wiring';

export const PRODUCTION = {
  NODE_ENV: 'production',
  JWT_SECRET: 'a secret of at least thirty-two bytes',
  PUBLIC_URL: 'https://auth.example.com',
};

/** Galleta in this process, with a clock that the test can move and a log that it can read. */
export async function startApi(settings, declarations = {}) {
  let ahead = 0;
  const clock = {
    now: () => Date.now() + ahead,
    advance: (milliseconds) => (ahead += milliseconds),
  };
  const log: string[] = [];
  const logger = pino({ level: 'debug' }, { write: (line) => log.push(line) });
  const config = parseConfig({ BCRYPT_COST: 4, PORT: await freePort(), ...settings });
  const services = await wire(config, { clock, logger, ...declarations });
  const site = createApp(services);
  const server = await listen(site.app, config.port, '127.0.0.1');
  const url = `http://localhost:${server.port}`;

  const api = {
    url,
    settings,
    services,
    clock,
    log,
    app: site.app,
    site,
    guards: createGuards(site),
    openApi: await (await fetch(`${url}/openapi.json`)).json(),
    visitor: (headers?) => new Visitor(api, headers),
    /** Makes an account with any fields, as the command line would. */
    async account(fields = {}) {
      const person = newPerson(fields);
      const operator = { client: { address: '', userAgent: 'test' } };
      return {
        ...person,
        id: (await services.accounts.create(person, operator, 'user.created')).id,
      };
    },
    async signedIn(fields = {}) {
      const person = await api.account(fields);
      const visitor = api.visitor();
      expect((await visitor.login(person)).status).toBe(200);
      return Object.assign(visitor, { person, id: person.id });
    },
    async close() {
      await server.stop();
      await site.close();
    },
  };
  return api;
}

/** One Galleta for the tests of a `describe`. */
export function useApi(newStore, settings = {}, declarations = {}) {
  const api = {} as Awaited<ReturnType<typeof startApi>>;
  beforeAll(async () => {
    Object.assign(api, await startApi({ ...newStore(), ...settings }, declarations));
  });
  afterAll(() => api.close());
  return api;
}

/** Starts things that are closed again after each test. */
export function closingAfterEach(start) {
  const started: { close: () => unknown }[] = [];
  afterEach(() => Promise.all(started.splice(0).map((thing) => thing.close())));
  return async (...args) => {
    const thing = await start(...args);
    started.push(thing);
    return thing;
  };
}

/** Counts the store calls made while `work` runs, apart from the change feed's own polling. */
export async function storeCallsDuring({ services }, work, warmUp?) {
  // Earlier work must be over: its mail sent, and its changes back from the shared list.
  await services.background.close();
  // The queue also looks for mail on a timer, which must not add to the count.
  const noMail = jest.spyOn(services.store.mail, 'claim').mockResolvedValue(null);
  await services.background.close();
  const since = Date.now();
  await eventually(() => expect(services.feed.age).toBeLessThan(Date.now() - since));
  await warmUp?.();
  const repositories = [
    'users',
    'sessions',
    'roles',
    'permissions',
    'oneTimeTokens',
    'counters',
    'audit',
    'orgs',
    'memberships',
  ];
  const spies = repositories.flatMap((name) =>
    Object.keys(services.store[name]).map((method) => jest.spyOn(services.store[name], method)),
  );
  try {
    await work();
    return spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  } finally {
    for (const spy of [...spies, noMail]) spy.mockRestore();
  }
}
