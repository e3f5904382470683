import fc from 'fast-check';
import { DAY, HOUR, SECOND } from '../../src/lib/clock';
import { useApi } from '../support/api';
import { onBothStores } from '../support/stores';

const [ACCESS, IDLE, ABSOLUTE, GRACE] = [HOUR, 3 * DAY, 5 * DAY, 10 * SECOND];

/** The rules of docs/security.md, with none of the machinery. */
class ModelSession {
  isEnded = false;
  /** When each token was first used. The token after the last of them is the current one. */
  spentAt: number[] = [];
  lastRefresh;

  constructor(public startedAt) {
    this.lastRefresh = startedAt;
  }

  isAlive(now) {
    return !this.isEnded && now < this.lastRefresh + IDLE && now < this.startedAt + ABSOLUTE;
  }

  refresh(generation, now) {
    if (!this.isAlive(now)) return 'refused';
    const successorWasUsed = this.spentAt[generation + 1] !== undefined;
    if (successorWasUsed && now >= this.spentAt[generation] + GRACE) {
      this.isEnded = true;
      return 'replayed';
    }
    this.lastRefresh = now;
    if (generation < this.spentAt.length) return 'forgiven';
    this.spentAt.push(now);
    return 'rotated';
  }
}

const which = fc.nat(1);
const step = fc.oneof(
  { weight: 1, arbitrary: fc.record({ do: fc.constant('login'), which }) },
  { weight: 8, arbitrary: fc.record({ do: fc.constant('refresh'), which }) },
  {
    weight: 5,
    arbitrary: fc.record({
      do: fc.constant('replay'),
      which,
      back: fc.integer({ min: 1, max: 3 }),
    }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('logout'), which }) },
  {
    weight: 5,
    arbitrary: fc.record({
      do: fc.constant('wait'),
      time: fc.constantFrom(SECOND, 9 * SECOND, GRACE, HOUR, 2 * DAY),
    }),
  },
);

onBothStores((newStore) => {
  const api = useApi(newStore, { REFRESH_TOKEN_TTL: '3d', SESSION_MAX_TTL: '5d' });

  test('any sequence of login, refresh, replay, logout and waiting follows the model', async () => {
    let now = Date.UTC(2040, 0, 1);
    api.clock.now = () => now;
    const person = await api.account();
    const outcomes = new Set();

    async function login() {
      const visitor = api.visitor();
      await visitor.login(person);
      return { visitor, model: new ModelSession(now), tokens: [visitor.cookies.refreshToken] };
    }

    async function refresh({ visitor, model, tokens }, back) {
      const generation = Math.max(0, tokens.length - 1 - back);
      const outcome = model.refresh(generation, now);
      outcomes.add(outcome);
      visitor.cookies.refreshToken = tokens[generation];
      const { status } = await visitor.refresh();
      expect(status).toBe(outcome === 'rotated' || outcome === 'forgiven' ? 200 : 401);
      if (outcome === 'rotated') expect(tokens).not.toContain(visitor.cookies.refreshToken);
      if (outcome === 'rotated') tokens.push(visitor.cookies.refreshToken);
      if (outcome === 'forgiven') expect(visitor.cookies.refreshToken).toBe(tokens.at(-1));
    }

    const property = fc.asyncProperty(
      fc.array(step, { minLength: 12, maxLength: 24 }),
      async (steps) => {
        const devices = [await login(), await login()];
        for (const next of steps) {
          const device = devices[next.which];
          if (next.do === 'wait') now += next.time;
          else if (next.do === 'login') devices[next.which] = await login();
          else if (next.do === 'logout') {
            await device.visitor.copy().logout();
            device.model.isEnded = true;
          } else await refresh(device, next.back ?? 0);
          for (const { visitor, model } of devices) {
            expect(await visitor.isSignedIn()).toBe(
              model.isAlive(now) && now < model.lastRefresh + ACCESS,
            );
          }
        }
      },
    );
    await fc.assert(property, { seed: 20_260_101, numRuns: 25 });
    expect([...outcomes].sort()).toEqual(['forgiven', 'refused', 'replayed', 'rotated']);
  });
});
