import fc from 'fast-check';
import { HOUR } from '../../src/lib/clock';
import { followsTheModel, followsTheStory, stepsIn } from '../model/sequences';
import { storiesOf, storyLeadingTo } from '../model/stories';
import { startWorld } from '../model/world';
import { closingAfterEach } from '../support/api';
import { onBothStores } from '../support/stores';

// `npm run test:model` sets LONG_MODEL. MODEL_SEED gives either form other sequences.
const scale = globalThis.LONG_MODEL ? 30 : 1;
const seed = Number(process.env.MODEL_SEED ?? 20_260_101);
const MAX_FURTHER_RUNS = 100;
const start = closingAfterEach(startWorld);

onBothStores((newStore) => {
  test(
    'after every step of any sequence, those get in whom the rules let in, and nobody else',
    async () => {
      const taken = new Set<string>();
      const worlds = [];
      for (const [REQUIRE_VERIFIED_EMAIL, runs] of Object.entries({ off: 10, on: 4 })) {
        const world = await start({ ...newStore(), REQUIRE_VERIFIED_EMAIL });
        worlds.push(world);
        await fc.assert(followsTheModel(world, stepsIn(world), taken), {
          seed: seed + runs,
          numRuns: runs * scale,
        });
      }

      const [world] = worlds;
      const steps = stepsIn(world);
      let told = 0;
      const tell = (story, numRuns) =>
        fc.assert(followsTheStory(story, world, steps, taken), { seed: seed - ++told, numRuns });
      for (const story of storiesOf(steps)) await tell(story, globalThis.LONG_MODEL ? 6 : 1);

      for (const each of worlds) {
        const opening = "the registrant registers with the owner's invitation";
        const story = steps.filter(({ name }) => name === 'enter by mail');
        await fc.assert(followsTheStory(story, each, steps, taken, opening), {
          seed,
          numRuns: scale,
        });
      }

      // A step that never finds its moment tests nothing, so further runs head for it.
      const missed = () => steps.filter(({ name }) => !taken.has(name));
      for (let run = 0; run < MAX_FURTHER_RUNS && missed().length > 0; run++)
        await tell(storyLeadingTo(missed()[0], steps), 1);
      expect(missed().map(({ name }) => name)).toEqual([]);
      // Or one step could run in another's name.
      expect(taken.size).toBe(steps.length);
    },
    HOUR,
  );
});
