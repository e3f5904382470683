import { PASSWORD } from '../../support/visitor';
import { verdictOf, visitorOf } from '../doors';
import type { Model, Way } from '../model';
import { agree, done, step, type Move, type Scene } from '../scene';

const BY: Way = { kind: 'impersonation', holder: 'administrator', isLive: true, secret: undefined };
const TAKEOVERS = [
  'put /password',
  'put /pin',
  'post /email',
  'post /keys',
  'post /totp',
  'post /passkeys/options',
  'post /providers/google',
  'post /secure',
];

/** Even with the password, it can add no way in. */
async function reachForTheAccount({ model, world }: Scene, visitor) {
  const body = {
    current_password: model.live('password')[0]?.secret,
    email: `${world.unique('taken')}@example.com`,
    password: 'a password to keep',
    pin: '4321',
    name: 'Key',
  };
  for (const route of TAKEOVERS) {
    const [method, path] = route.split(' ');
    agree(route, (await visitor.send(method, `/api/users/me${path}`, body)).status, 403);
  }
}

async function impersonate(scene: Scene) {
  const { model, world, id } = scene;
  const visitor = world.admin().copy();
  const body = { reason: 'A ticket', current_password: PASSWORD };
  const verdict = verdictOf(await visitor.post(`/api/users/${id}/impersonation`, body));
  const maySignIn = model.isActive && (model.isVerified || !model.requiresVerifiedEmail);
  agree('The impersonation', verdict, maySignIn ? 'let in' : 'refused');
  if (!maySignIn) return;
  // With it, signing out would end the one session that every step of the administrator's uses.
  delete visitor.cookies.galleta_return;
  const [{ details }] = await world.audit({ action: 'impersonation.started', user: id });
  const more = { id: details.sessionId, by: BY, isTwoFactor: true };
  model.add('session', 'administrator', visitor, more);
  await reachForTheAccount(scene, visitor);
}

const ending = ({ world }: Scene, way: Way): Move => [
  'the administrator ends an impersonation',
  async () => {
    await done(way.secret.copy(world.here).delete('/api/sessions/impersonation'));
    way.isLive = false;
  },
];

const impersonationsOf = (model: Model) => model.ways.filter(({ by }) => by === BY);
const underWay = (model: Model) => impersonationsOf(model).filter(({ isLive }) => isLive);

/** As soon as the person can look, the events must be in their activity. */
async function checkActivity({ model, world, seenEvents }: Scene, ids: string[]) {
  const [way] = model.acting;
  if (!way) return;
  const unseen = () => ids.filter((id) => !seenEvents.has(id));
  for (let from = ''; unseen().length > 0;) {
    const { body } = await visitorOf(way, world.there).get(`/api/users/me/activity?${from}`);
    for (const { _id } of body.payload) seenEvents.add(_id);
    if (!body.nextCursor) break;
    from = `cursor=${body.nextCursor}`;
  }
  agree('Ends of impersonations that the person cannot see', unseen(), []);
}

export async function checkImpersonations(scene: Scene) {
  const { model, world, id } = scene;
  if (impersonationsOf(model).length === 0) return;
  await world.settle();
  const events = await world.audit({ action: 'impersonation.ended', user: id });
  const ended = impersonationsOf(model).filter(({ isLive }) => !isLive);
  agree(
    'Impersonations recorded as ended',
    events.map(({ details }) => details.sessionId).sort(),
    ended.map((way) => way.id).sort(),
  );
  await checkActivity(
    scene,
    events.map(({ _id }) => _id),
  );
}

export const IMPERSONATE = step('start an impersonation', 4, (scene) => [
  ['the administrator impersonates the account', () => impersonate(scene)],
]);

export const IMPERSONATION_STEPS = [
  IMPERSONATE,
  step('end an impersonation', 3, (scene) =>
    underWay(scene.model).map((way) => ending(scene, way)),
  ),
  step('end the session behind an impersonation', 3, ({ model, world }) => {
    async function signOut() {
      await world.signAdminOutAndIn();
      for (const way of underWay(model)) way.isLive = false;
    }
    return underWay(model).length > 0
      ? [['the administrator signs out, and in again', signOut]]
      : [];
  }),
];
