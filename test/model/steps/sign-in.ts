import { knock, refresh, verdictOf, visitProvider } from '../doors';
import type { Kind, Model, Person, Way } from '../model';
import { agree, done, nameOf, step, type Move, type Scene } from '../scene';

/** Where TOTP is on, a passkey answers for it too. */
function factorOf(model: Model, person: Person) {
  const totp = model.heldBy(person, 'totp');
  return totp?.secret.codes.length ? totp : model.heldBy(person, 'passkey');
}

function letIn({ model }: Scene, by: Way, visitor, errand: Way['errand'], factor?: Way) {
  errand?.complete?.();
  const passkey = [by, factor].find((way) => way?.kind === 'passkey');
  model.add('session', by.holder, visitor, {
    by,
    passkey,
    isTwoFactor: Boolean(passkey ?? factor),
  });
}

async function finish(scene: Scene, waiting: Way) {
  const { model, world } = scene;
  const [visitor, factor] = [world.browser(waiting.secret), factorOf(model, waiting.holder)];
  const answer =
    factor.kind === 'totp'
      ? { code: factor.secret.codes.shift() }
      : await factor.secret.authenticator.answer(visitor);
  const isGood =
    waiting.isLive &&
    (waiting.errand?.isPossible?.() ?? waiting.by.isLive) &&
    model.verdictOnSignIn(waiting.by) !== 'refused';
  const verdict = verdictOf(await visitor.post('/api/sessions/second-factor', answer));
  agree(`Finishing ${nameOf(waiting)}`, verdict, isGood ? 'let in' : 'refused');
  if (isGood) factor.isDoubted = false;
  model.ways.splice(model.ways.indexOf(waiting), 1);
  if (isGood) letIn(scene, waiting.by, visitor, waiting.errand, factor);
}

/** Shows a first factor, and then the second if the person has it and does not stop there. */
export async function signIn(
  scene: Scene,
  by: Way,
  show,
  { stops = false, errand = undefined } = {},
) {
  const { model, world } = scene;
  const visitor = world.browser();
  const expected = errand?.isPossible() === false ? 'refused' : model.verdictOnSignIn(by);
  agree('The sign-in', verdictOf(await show(visitor)), expected);
  if (expected === 'let in') letIn(scene, by, visitor, errand);
  if (expected !== 'asked for a factor') return;
  const waiting = model.add('waiting sign-in', by.holder, visitor, { by, errand });
  if (!stops && factorOf(model, by.holder)) await finish(scene, waiting);
}

/** The move, and where a factor will be asked for, the same move left waiting. */
export const orStopping = (model: Model, words, run): Move[] =>
  (model.neededFactors.length > 0 ? [false, true] : [false]).map((stops) => [
    stops ? `${words}, and stops at the second factor` : words,
    () => run(stops),
  ]);

const signInWith = (kind: Kind, weight) =>
  step(`sign in with a ${kind}`, weight, (scene) =>
    scene.model
      .live(kind)
      .flatMap((way) =>
        orStopping(scene.model, `the ${way.holder} signs in with a ${kind}`, (stops) =>
          signIn(scene, way, (visitor) => knock(scene, way, visitor), { stops }),
        ).slice(0, kind === 'passkey' ? 1 : 2),
      ),
  );

function comeFromProvider(scene: Scene, stops) {
  const { model, world } = scene;
  const { name, reader } = model.address;
  const way = model.add('provider', reader, world.unique('identity'), { isLive: false });
  const errand = {
    isPossible: () => model.isClaimed && !model.has('provider'),
    complete: () => (way.isLive = true),
  };
  const show = (visitor) => visitProvider(world, visitor, way.secret, name);
  return signIn(scene, way, show, { stops, errand });
}

export const SIGN_IN_STEPS = [
  signInWith('password', 4),
  signInWith('pin', 3),
  signInWith('passkey', 3),
  signInWith('provider', 4),

  step('come from a provider by email', 3, (scene) =>
    orStopping(
      scene.model,
      `the ${scene.model.address.reader} comes from a provider that vouches for the address`,
      (stops) => comeFromProvider(scene, stops),
    ),
  ),

  step('finish a waiting sign-in', 24, (scene) =>
    scene.model.ways
      .filter(({ kind, holder }) => kind === 'waiting sign-in' && factorOf(scene.model, holder))
      .map((way) => [
        `the ${way.holder} finishes the sign-in that began with a ${way.by.kind}`,
        () => finish(scene, way),
      ]),
  ),

  step('refresh', 1, ({ model, world }) =>
    model
      .live('session')
      .filter((way) => model.verdictOn(way) === 'let in')
      .map((way) => [
        `the ${way.holder} refreshes a session`,
        () => done(refresh(way, world.browser(way.secret))),
      ]),
  ),

  step('sign out', 1, ({ model, world }) =>
    model.live('session').map((way) => [
      `the ${way.holder} signs out`,
      async () => {
        await done(way.secret.copy(world.here).logout());
        way.isLive = false;
      },
    ]),
  ),
];
