import { inMongo } from '../../support/stores';
import type { Model } from '../model';
import { agree, done, step, type Scene } from '../scene';
import { receive } from './mail';
import { checkSecuring, otherAddresses } from './own';

const send = ({ world, id }: Scene, method, path, body?) =>
  done(world.admin().send(method, `/api/users/${id}${path}`, body));
const edit = (scene: Scene, fields) => send(scene, 'put', '', fields);

const admin = (
  name,
  weight,
  run: (scene: Scene) => Promise<void>,
  when: (model: Model) => boolean = () => true,
) =>
  step(name, weight, (scene) =>
    when(scene.model) ? [[`the administrator ${name}`, () => run(scene)]] : [],
  );

async function changeRole(scene: Scene) {
  scene.model.isAdmin = !scene.model.isAdmin;
  await edit(scene, { role: scene.model.isAdmin ? 'admin' : 'user' });
}

async function disable({ model, world, id }: Scene) {
  const isLastOwner = model.isActive && model.orgs.own;
  const { body } = await world.admin().put(`/api/users/${id}`, { isActive: false });
  agree('Disabling', body.code, isLastOwner ? 'LAST_OWNER' : undefined);
  if (isLastOwner) return;
  model.isDisabled = true;
  model.shutOut();
}

async function enable(scene: Scene) {
  await edit(scene, { isActive: true });
  scene.model.isDisabled = false;
  scene.model.ban = undefined;
}

export const PROMOTION = admin('promotes the account', 2, changeRole, ({ isAdmin }) => !isAdmin);

export const ADMIN_STEPS = [
  PROMOTION,
  admin('demotes the account', 6, changeRole, ({ isAdmin }) => isAdmin),
  admin('disables the account', 1, disable, ({ isActive, orgs }) => isActive && !orgs.own),
  admin('disables a last owner', 3, disable, ({ isActive, orgs }) => isActive && !!orgs.own),
  admin('disables a banned account', 10, disable, ({ ban, isDisabled }) => !!ban && !isDisabled),
  admin('enables the account', 30, enable, ({ ban, isDisabled }) => isDisabled && !ban),
  admin('enables a banned account', 8, enable, ({ ban }) => !!ban),

  admin('sends emailVerified: true', 1, async (scene) => {
    await edit(scene, { emailVerified: true });
    if (!scene.model.isVerified) scene.model.claim();
  }),

  admin('sends emailVerified: false', 1, async (scene) => {
    await edit(scene, { emailVerified: false });
    scene.model.isVerified = scene.model.isClaimed = false;
  }),

  admin('gives the owner a password', 1, async (scene) => {
    const password = scene.world.unique('oatmeal');
    await edit(scene, { password });
    scene.model.setPassword('owner', password);
    scene.model.shutOut();
  }),

  admin('clears the factors', 1, async (scene) => {
    await send(scene, 'delete', '/factors');
    scene.model.remove(['totp', 'passkey']);
    scene.model.shutOut();
  }),

  admin('signs everyone out', 1, async (scene) => {
    await send(scene, 'delete', '/sessions');
    scene.model.remove(['session']);
  }),

  admin('secures the account', 2, async (scene) => {
    const report = await send(scene, 'post', '/secure');
    checkSecuring(scene.model, report);
    if (scene.model.isActive) await receive(scene, 'reset link');
  }),

  step('changes the address', 2, (scene) =>
    otherAddresses(scene).flatMap((address) =>
      [undefined, true].map((emailVerified) => [
        `the administrator sets an address of the ${address.reader}'s${emailVerified ? ', as verified' : ''}`,
        async () => {
          await edit(scene, { email: address.name, emailVerified });
          scene.model.moveTo(address);
          if (emailVerified) scene.model.claim();
        },
      ]),
    ),
  ),
];

/** Only MongoDB has a collection to share. */
export const FOREIGN_STEP = step(
  'another application changes the address',
  2,
  ({ model, world }) => [
    [
      "another application sets a new address of the owner's",
      async () => {
        const [old, email] = [model.address.name, `${world.unique('moved')}@example.com`];
        await inMongo(world.settings, (db) =>
          db.collection('users').updateOne({ email: old }, { $set: { email } }),
        );
        model.moveTo({ name: email, reader: 'owner' });
      },
    ],
  ],
);
