import { PASSWORD } from '../../support/visitor';
import { verdictOf } from '../doors';
import type { Way } from '../model';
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
  model.add('session', 'administrator', visitor, { by: BY, isTwoFactor: true });
  await reachForTheAccount(scene, visitor);
}

const ending = ({ world }: Scene, way: Way): Move => [
  'the administrator ends an impersonation',
  async () => {
    await done(way.secret.copy(world.here).delete('/api/sessions/impersonation'));
    way.isLive = false;
  },
];

export const IMPERSONATION_STEPS = [
  step('start or end an impersonation', 3, (scene) => [
    ['the administrator impersonates the account', () => impersonate(scene)],
    ...scene.model
      .live('session')
      .filter(({ by }) => by === BY)
      .map((way) => ending(scene, way)),
  ]),
];
