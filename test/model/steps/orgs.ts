import { verdictOf } from '../doors';
import type { Invitation, Way } from '../model';
import { agree, done, nameOf, step, type Scene } from '../scene';

const orgPath = ({ orgId }: Scene) => `/api/orgs/${orgId}`;

/** The administrator owns one organisation at a time, so that no limit is reached. */
async function openOrg(scene: Scene) {
  const admin = scene.world.admin();
  for (const { _id } of await done(admin.get('/api/orgs')))
    await done(admin.delete(`/api/orgs/${_id}`));
  scene.orgId = await done(admin.post('/api/orgs', { name: 'Shelter' }));
}

async function invite(scene: Scene, to, role) {
  const { model, world } = scene;
  if (!scene.orgId) await openOrg(scene);
  const id = await done(
    world.admin().post(`${orgPath(scene)}/invitations`, { email: to.name, role }),
  );
  const { token } = await world.takeMail(to.name, '/orgs/invitation');
  model.dropInvitationsTo(to);
  const invitation: Invitation = { id, token, to, role, isLive: true };
  model.invitations.push(invitation);
  return invitation;
}

const visitorOf = ({ kind, secret }: Way, instance) =>
  kind === 'key' ? instance.visitor({ authorization: `Bearer ${secret}` }) : secret.copy(instance);

async function accept({ model, world }: Scene, way: Way, invitation: Invitation) {
  const { token } = invitation;
  const reply = await visitorOf(way, world.here).post('/api/orgs/invitations/accept', { token });
  const isAccepted = model.accept(invitation, way);
  agree('The invitation is accepted', verdictOf(reply) === 'let in', isAccepted);
}

/** Whatever opens the account shows its role, and nothing else does. */
export async function checkMembership(scene: Scene, ways: Way[]) {
  const { model, world } = scene;
  if (!scene.orgId) return;
  for (const way of ways) {
    const { body } = await visitorOf(way, world.there).get(orgPath(scene));
    const role = model.verdictOn(way) === 'let in' ? model.orgRole : undefined;
    agree(`The role in the organisation, by ${nameOf(way)}`, body.payload?.role, role);
  }
  const open = await done(world.admin().get(`${orgPath(scene)}/invitations`));
  const live = model.invitations.filter(({ isLive }) => isLive);
  agree('The open invitations', open.map(({ _id }) => _id).sort(), live.map(({ id }) => id).sort());
}

const mayInvite = ({ model }: Scene, to) => !model.orgRole || to !== model.address;

export const ORG_STEPS = [
  step('keep an invitation for later', 2, (scene) =>
    scene.addresses
      .filter((to) => mayInvite(scene, to))
      .map((to) => [`the ${to.reader} is invited at ${to.name}`, () => invite(scene, to, 'admin')]),
  ),
  step('accept a new invitation', 3, (scene) => {
    const { address } = scene.model;
    return scene.model
      .live('session', 'key')
      .filter(
        ({ holder }) =>
          [address.reader, 'administrator'].includes(holder) && mayInvite(scene, address),
      )
      .map((way) => [
        `a new invitation is shown with ${nameOf(way)}`,
        async () => accept(scene, way, await invite(scene, address, 'member')),
      ]);
  }),
  // Also a spent one, one for another address, and with a session that has ended.
  step('accept a held invitation', 4, (scene) =>
    scene.model.invitations.slice(-3).flatMap((invitation) =>
      scene.model.ways
        .filter(
          ({ kind, holder }) =>
            ['session', 'key'].includes(kind) && holder === invitation.to.reader,
        )
        .slice(-3)
        .map((way) => [
          `the ${invitation.isLive ? '' : 'void '}invitation to ${invitation.to.name} is shown with ${nameOf(way)}`,
          () => accept(scene, way, invitation),
        ]),
    ),
  ),
  step('withdraw an invitation', 1, (scene) =>
    scene.model.invitations
      .filter(({ isLive }) => isLive)
      .map(({ id, to }) => [
        `the invitation to ${to.name} is withdrawn`,
        async () => {
          await done(scene.world.admin().delete(`${orgPath(scene)}/invitations/${id}`));
          scene.model.dropInvitationsTo(to);
        },
      ]),
  ),
  step('change the membership', 3, (scene) =>
    (scene.model.orgRole ? ([undefined, 'owner', 'member'] as const) : []).map((role) => [
      role
        ? `the account is made ${role} of the organisation`
        : 'the account is removed from the organisation',
      async () => {
        const { model, world, id } = scene;
        await done(
          world.admin().send(role ? 'put' : 'delete', `${orgPath(scene)}/members/${id}`, { role }),
        );
        model.orgRole = role;
        if (!role) model.dropInvitationsTo(model.address);
      },
    ]),
  ),
];
