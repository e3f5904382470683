import { done, step, type Move, type Scene } from '../scene';

/** Longer than a sequence, whose steps take a millisecond each, and too short to age a token. */
const SHORT = 200;

async function ban({ model, world, id }: Scene, isShort: boolean) {
  const reason = world.unique('Spam');
  const until = isShort ? new Date(world.now() + SHORT).toISOString() : undefined;
  await done(world.admin().post(`/api/users/${id}/ban`, { reason, until }));
  model.ban = { reason, until: until ?? null };
  model.shutOut();
}

const banning = (scene: Scene, isShort: boolean): Move => [
  `the administrator bans the account${isShort ? ' for a moment' : ''}`,
  () => ban(scene, isShort),
];

export const BAN_STEPS = [
  step('ban', 2, (scene) => [banning(scene, true), banning(scene, false)]),

  step('ban a last owner', 3, (scene) =>
    scene.model.orgs.own && scene.model.isActive ? [banning(scene, true)] : [],
  ),

  step('ban a disabled account', 8, (scene) =>
    scene.model.isDisabled && !scene.model.ban ? [banning(scene, true)] : [],
  ),

  step('lift the ban', 16, ({ model, world, id }) => {
    async function lift() {
      await done(world.admin().delete(`/api/users/${id}/ban`));
      model.ban = undefined;
    }
    return model.ban ? [['the administrator lifts the ban', lift]] : [];
  }),

  step('let the ban run out', 30, ({ model, world }) => {
    async function runOut() {
      world.moveClockTo(Date.parse(model.ban.until));
      model.ban = undefined;
    }
    return model.ban?.until ? [['the ban runs out', runOut]] : [];
  }),

  // It stores that a ban has run out, and must change nothing that anyone can see.
  step('sweep', 2, ({ world }) => [
    ['housekeeping runs', () => world.here.services.housekeeping.sweep()],
  ]),
];
