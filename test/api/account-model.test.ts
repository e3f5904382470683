import fc from 'fast-check';
import { HOUR } from '../../src/lib/clock';
import { followsTheModel, stepsIn } from '../model/sequences';
import { startWorld } from '../model/world';
import { closingAfterEach } from '../support/api';
import { onBothStores } from '../support/stores';

// `npm run test:model` sets LONG_MODEL. MODEL_SEED gives either form other sequences.
const scale = globalThis.LONG_MODEL ? 30 : 1;
const seed = Number(process.env.MODEL_SEED ?? 20_260_101);
const start = closingAfterEach(startWorld);

onBothStores((newStore) => {
  test(
    'after every step of any sequence, those get in whom the rules let in, and nobody else',
    async () => {
      const [taken, names] = [new Set<string>(), new Set<string>()];
      for (const [REQUIRE_VERIFIED_EMAIL, runs] of Object.entries({ off: 12, on: 4 })) {
        const world = await start({ ...newStore(), REQUIRE_VERIFIED_EMAIL });
        const steps = stepsIn(world);
        for (const { name } of steps) names.add(name);
        await fc.assert(followsTheModel(world, steps, taken), {
          seed: seed + runs,
          numRuns: runs * scale,
        });
      }
      // A step that never finds its moment tests nothing. The short form may miss a few.
      const missed = [...names].filter((name) => !taken.has(name));
      expect(missed.slice(globalThis.LONG_MODEL ? 0 : 8)).toEqual([]);
    },
    HOUR,
  );
});
