import { knock, visitProvider } from '../doors';
import { Model, type Address, type Person } from '../model';
import { done, type Scene } from '../scene';
import type { World } from '../world';
import { invite } from './invitations';
import { receive } from './mail';
import { administratorsOrg } from './orgs';
import { signIn } from './sign-in';

function blankScene(world: World, reader: Person): Scene {
  const readers: Person[] = [reader, 'owner', reader === 'owner' ? 'registrant' : 'owner'];
  const addresses: Address[] = readers.map((each) => ({
    name: `${world.unique(each)}@example.com`,
    reader: each,
  }));
  const model = new Model(addresses[0], world.settings.REQUIRE_VERIFIED_EMAIL === 'on');
  return {
    world,
    model,
    addresses,
    id: '',
    username: world.unique('name'),
    startedAt: world.now(),
    connections: [],
    seenEvents: new Set(),
  };
}

const withPassword = (holder: Person, reader: Person, create) => async (world: World) => {
  const scene = blankScene(world, reader);
  const way = scene.model.add('password', holder, world.unique('oatmeal'));
  const email = scene.model.address.name;
  await create(scene, { first_name: 'Ana', last_name: 'Gil', email, password: way.secret }, holder);
  await signIn(scene, way, (visitor) => knock(scene, way, visitor));
  return scene;
};

async function register(scene: Scene, fields, holder) {
  const visitor = scene.world.browser();
  scene.id = await done(visitor.register(fields));
  if (!scene.model.requiresVerifiedEmail) return;
  scene.model.add('registering browser', holder, visitor);
  await receive(scene, 'verify link');
}

/** The link may have been forwarded, so it verifies the address and claims nothing. */
async function registerInvited(scene: Scene, fields, holder) {
  const { model, world } = scene;
  const { token } = await invite(scene, await administratorsOrg(scene), model.address, 'member');
  const visitor = world.browser();
  scene.id = await done(visitor.register({ ...fields, invitation: token }));
  model.isVerified = true;
  if (model.requiresVerifiedEmail) model.add('registering browser', holder, visitor);
}

async function create(scene: Scene, fields) {
  scene.id = await done(scene.world.admin().post('/api/users', fields));
  scene.model.claim();
}

async function fromProvider(world: World) {
  const scene = blankScene(world, 'owner');
  const { model } = scene;
  const way = model.add('provider', 'owner', world.unique('identity'));
  model.claim();
  await signIn(scene, way, (visitor) =>
    visitProvider(world, visitor, way.secret, model.address.name),
  );
  scene.id = (await done(model.live('session')[0].secret.current()))._id;
  return scene;
}

/** How the account comes to be. Whoever can sign in then does so. */
export const OPENINGS = {
  "the registrant registers the owner's address": withPassword('registrant', 'owner', register),
  'the registrant registers their own address': withPassword('registrant', 'registrant', register),
  "the registrant registers with the owner's invitation": withPassword(
    'registrant',
    'owner',
    registerInvited,
  ),
  'the owner registers': withPassword('owner', 'owner', register),
  "the administrator makes the owner's account": withPassword('owner', 'owner', create),
  'the owner signs up through a provider': fromProvider,
};
