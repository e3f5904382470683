import { PASSWORD } from '../../support/visitor';
import { verdictOf } from '../doors';
import { agree, done, step, type Scene } from '../scene';

const impersonations = ({ model }: Scene) =>
  model.live('session').filter(({ holder }) => holder === 'administrator');

export const IMPERSONATION_STEPS = [
  step('impersonate', 3, ({ model, world, id }) => [
    [
      'the administrator impersonates the account',
      async () => {
        const visitor = world.admin().copy();
        const body = { reason: 'A ticket', current_password: PASSWORD };
        const verdict = verdictOf(await visitor.post(`/api/users/${id}/impersonation`, body));
        const maySignIn = model.isActive && (model.isVerified || !model.requiresVerifiedEmail);
        agree('The impersonation', verdict, maySignIn ? 'let in' : 'refused');
        // With it, signing out would end the one session that every step of the administrator's uses.
        delete visitor.cookies.galleta_return;
        if (!maySignIn) return;
        const by = {
          kind: 'impersonation',
          holder: 'administrator',
          isLive: true,
          secret: undefined,
        } as const;
        model.add('session', 'administrator', visitor, { by, isTwoFactor: true });
      },
    ],
  ]),
  step('reach for the account while impersonating', 3, (scene) =>
    impersonations(scene).map((way) => [
      'the administrator tries to make the impersonation last',
      async () => {
        const { model, world } = scene;
        const visitor = way.secret.copy(world.here);
        const current_password = model.live('password')[0]?.secret;
        const email = `${world.unique('taken')}@example.com`;
        const body = {
          current_password,
          email,
          password: 'a password to keep',
          pin: '4321',
          name: 'Key',
        };
        for (const route of [
          'put /password',
          'put /pin',
          'post /email',
          'post /keys',
          'post /totp',
          'post /passkeys/options',
          'post /providers/google',
          'post /secure',
        ]) {
          const [method, path] = route.split(' ');
          agree(route, (await visitor.send(method, `/api/users/me${path}`, body)).status, 403);
        }
      },
    ]),
  ),
  step('end an impersonation', 2, (scene) =>
    impersonations(scene).map((way) => [
      'the administrator ends an impersonation',
      async () => {
        await done(way.secret.copy(scene.world.here).delete('/api/sessions/impersonation'));
        way.isLive = false;
      },
    ]),
  ),
];
