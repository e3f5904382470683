import fc from 'fast-check';
import { cacheKeyOf, PackedCache } from '../../src/lib/packed-cache';
import { REMEMBERED } from '../../src/services/sessions/remembered';

const AS_IT_IS = { pack: (text) => text, unpack: (text) => text };
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
const TOO_LONG = 70_000;

const step = fc.record({
  act: fc.constantFrom('set', 'set', 'set', 'get', 'delete', 'sweep'),
  name: fc.constantFrom(...NAMES),
  // Long enough to fill pages, so that they are used again.
  length: fc.constantFrom(0, 10, 9000, 21_000, TOO_LONG),
});

test('it gives the latest value or nothing, within its capacity, also in the middle of a sweep', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 40, maxLength: 120 }), (steps) => {
      const [cache, latest] = [new PackedCache(4, AS_IT_IS), new Map()];
      let sweep = cache.sweep((text) => text);
      for (const [serial, { act, name, length }] of steps.entries()) {
        const key = cacheKeyOf(name);
        if (act === 'set') {
          latest.set(key, `${serial}🍪${'ñ'.repeat(length)}`);
          cache.set(key, latest.get(key));
          expect(cache.get(key)).toBe(length === TOO_LONG ? undefined : latest.get(key));
        } else if (act === 'get') expect([latest.get(key), undefined]).toContain(cache.get(key));
        else if (act === 'delete') {
          latest.delete(key);
          cache.delete(key);
        } else {
          const { done, value } = sweep.next();
          if (done) sweep = cache.sweep((text) => text);
          else expect(value[1]).toBe(latest.get(value[0]));
        }
        expect(cache.size).toBeLessThanOrEqual(4);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('the oldest entry makes room, and a sweep keeps only what was used since the one before', () => {
  const cache = new PackedCache(4, AS_IT_IS);
  const swept = (renew) => [...cache.sweep(renew)].map(([, text]) => text);
  for (const name of NAMES) cache.set(cacheKeyOf(name), name);
  expect(swept((text) => (text === 'd' ? undefined : `${text}2`))).toEqual(['c2', 'e2', 'f2']);
  expect(cache.get(cacheKeyOf('e'))).toBe('e2');
  expect([swept((text) => text), cache.size]).toEqual([['e2'], 1]);
});

test('a remembered session comes back whole', () => {
  const texts = [
    'first_name',
    'last_name',
    'email',
    'role',
    'username',
    'phone',
    'branch',
    'theme',
  ];
  const user = {
    ...Object.fromEntries(texts.map((name) => [name, `${name}"\0\ud800`])),
    id: 'u',
    avatar_url: null,
    isActive: true,
    emailVerified: false,
    permissions: { READ: false },
    only: [],
  };
  const caller = { sessionId: 's', kind: 'key', signedInAt: 1, mustEnrol: true, user };
  const claims = { sessionId: 's', userId: 'u', expiresAt: Infinity };
  const [cache, key] = [new PackedCache(1, REMEMBERED), cacheKeyOf('token')];
  for (const live of [{ caller, expiresAt: Infinity, activeAt: 2 }, undefined]) {
    cache.set(key, { claims, version: 3, live });
    expect(cache.get(key)).toEqual({ claims, version: 3, live });
  }
});
