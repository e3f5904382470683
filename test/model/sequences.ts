import fc from 'fast-check';
import { checkWhoGetsIn } from './checks';
import type { Way } from './model';
import { done, type Scene, type Step } from './scene';
import { ADMIN_STEPS, FOREIGN_STEP, PROMOTION } from './steps/admin';
import { IMPERSONATION_STEPS } from './steps/impersonation';
import { MAIL_STEPS } from './steps/mail';
import { OPENINGS } from './steps/openings';
import { ORG_STEPS } from './steps/orgs';
import { ADDING_STEPS, CHANGING_STEPS } from './steps/own';
import { SIGN_IN_STEPS } from './steps/sign-in';
import type { World } from './world';

/** A new feature adds its steps here, its door to doors.ts and its rules to model.ts. */
export const stepsIn = (world: World) => [
  ...SIGN_IN_STEPS,
  ...MAIL_STEPS,
  ...ADDING_STEPS,
  ...CHANGING_STEPS,
  ...ADMIN_STEPS,
  ...IMPERSONATION_STEPS,
  ...ORG_STEPS,
  ...(world.settings.MONGO_URL ? [FOREIGN_STEP] : []),
];

interface Run {
  story: string[];
  seenVoid: Set<Way>;
  taken: Set<string>;
}

const command = (step: Step, choice, instance): fc.AsyncCommand<Scene, Run> => ({
  check: (scene) => step.moves(scene).length > 0,
  async run(scene, { story, seenVoid, taken }) {
    const moves = step.moves(scene);
    const [words, run] = moves[choice % moves.length];
    story.push(`${words} (instance ${instance + 1})`);
    taken.add(step.name);
    scene.world.turnTo(instance);
    await run();
    await checkWhoGetsIn(scene, seenVoid);
  },
  toString: () => step.name,
});

function commandsOf(steps: Step[], maxCommands) {
  const weighted = steps.flatMap((step) => Array<Step>(step.weight).fill(step));
  const choices = fc.tuple(fc.noShrink(fc.constantFrom(...weighted)), fc.nat(11), fc.nat(1));
  const commands = fc.noBias(choices).map((chosen) => command(...chosen));
  return fc.commands([commands], { maxCommands, size: 'max' });
}

/** Every sequence follows the model. `taken` collects the names of the steps that ran. */
export function followsTheModel(world: World, steps: Step[], taken = new Set<string>()) {
  const [squatting, ...others] = Object.keys(OPENINGS);
  return fc.asyncProperty(
    fc.noBias(fc.constantFrom(squatting, squatting, squatting, ...others)),
    // The rules differ only once there is something to lose, so a sequence first adds some.
    commandsOf([...ADDING_STEPS, PROMOTION], 5),
    commandsOf(steps, 48),
    async (opening, first, rest) => {
      const real: Run = { story: [opening], seenVoid: new Set(), taken };
      try {
        world.turnTo(0);
        const scene: Scene = await OPENINGS[opening](world);
        await done(world.admin().put(`/api/users/${scene.id}`, { username: scene.username }));
        await world.spreadNews();
        await checkWhoGetsIn(scene);
        await fc.asyncModelRun(() => ({ model: scene, real }), [...first, ...rest]);
        // Nothing that was void may have come back.
        await checkWhoGetsIn(scene);
      } catch (cause) {
        const story = real.story.map((words, index) => `${index + 1}. ${words}`);
        throw new Error([...story, String(cause)].join('\n'), { cause });
      }
    },
  );
}
