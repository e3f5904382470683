import { visitorOf } from '../doors';
import type { Way } from '../model';
import type { Org, OrgRole } from '../org-model';
import { agree, done, nameOf, step, type Move, type Scene } from '../scene';

export const pathOf = ({ id }: Org) => `/api/orgs/${id}`;

/** The administrator owns one organisation at a time, so that no limit is reached. */
export async function administratorsOrg({ model, world }: Scene) {
  if (model.orgs.administrators) return model.orgs.administrators;
  const admin = world.admin();
  for (const { _id } of await done(admin.get('/api/orgs')))
    await done(admin.delete(`/api/orgs/${_id}`));
  const id = await done(admin.post('/api/orgs', { name: 'Shelter' }));
  model.orgs.all.push({ id, isOwn: false });
  return model.orgs.administrators;
}

/** Someone who may see all of an organisation, if anyone can now. */
export function managerOf({ model, world }: Scene, org: Org) {
  if (!org.isOwn) return world.admin();
  const [way] = model.acting;
  return way && visitorOf(way, world.here);
}

/** Whatever opens the account shows its role, and nothing else does. */
export async function checkMembership(scene: Scene, ways: Way[]) {
  const { model, world, id } = scene;
  for (const org of model.orgs.all) {
    for (const way of ways) {
      const { body } = await visitorOf(way, world.there).get(pathOf(org));
      const role = model.verdictOn(way) === 'let in' ? org.role : undefined;
      agree(`The role in the organisation, by ${nameOf(way)}`, body.payload?.role, role);
    }
    const manager = managerOf(scene, org);
    if (!manager) continue;
    const members = await done(manager.get(`${pathOf(org)}/members`));
    const shown = members.find(({ _id }) => _id === id);
    agree(
      'The member',
      shown && [shown.role, shown.email, shown.emailVerified],
      org.role && [org.role, model.address.name, model.isVerified],
    );
  }
}

/** It needs no invitation, so the address may be one that nobody has proved. */
async function add(scene: Scene, role: OrgRole) {
  const { model, world, id } = scene;
  const org = await administratorsOrg(scene);
  await world.library().orgs.setMember(org.id, id, role);
  org.role = role;
  if (model.isVerified) model.orgs.discard(model.orgs.openTo(org, model.address));
}

async function leave({ model, world, id }: Scene, org: Org, way: Way) {
  const { body } = await visitorOf(way, world.here).delete(`${pathOf(org)}/members/${id}`);
  agree('Leaving', body.code, org.isOwn ? 'LAST_OWNER' : undefined);
  if (!org.isOwn) model.orgs.removeFrom(org, model.isVerified ? model.address : undefined);
}

/** A move of the administrator's, while the account is a member of their organisation. */
function onMember({ model, world, id }: Scene, words, method, body, then: (org: Org) => void) {
  const org = model.orgs.administrators;
  async function run() {
    await done(world.admin().send(method, `${pathOf(org)}/members/${id}`, body));
    then(org);
  }
  return org?.role ? [[words, run] as Move] : [];
}

const givingRole = (name, weight, roles: OrgRole[]) =>
  step(name, weight, (scene) =>
    roles
      .filter((role) => role !== scene.model.orgs.administrators?.role)
      .flatMap((role) =>
        onMember(scene, `the account is made ${role} of the organisation`, 'put', { role }, (org) =>
          scene.model.orgs.setRole(org, role),
        ),
      ),
  );

export const ADD_MEMBER = step('add the account to the organisation', 4, (scene) => {
  const roles: OrgRole[] = scene.model.orgs.administrators?.role ? [] : ['owner', 'admin'];
  return roles.map((role) => [
    `the application adds the account as ${role}`,
    () => add(scene, role),
  ]);
});

export const CREATE_ORG = step('create an organisation', 1, ({ model, world }) =>
  (model.orgs.own ? [] : model.acting).map((way) => [
    `an organisation is created with ${nameOf(way)}`,
    async () => {
      const id = await done(visitorOf(way, world.here).post('/api/orgs', { name: 'Kennel' }));
      model.orgs.all.push({ id, isOwn: true, role: 'owner' });
    },
  ]),
);

export const ORG_STEPS = [
  ADD_MEMBER,
  CREATE_ORG,

  step('delete the organisation', 2, ({ model, world }) =>
    (model.orgs.own ? model.acting : []).map((way) => [
      `the account's organisation is deleted with ${nameOf(way)}`,
      async () => {
        await done(visitorOf(way, world.here).delete(pathOf(model.orgs.own)));
        model.orgs.delete(model.orgs.own);
      },
    ]),
  ),

  givingRole('change the role in the organisation', 3, ['admin', 'owner']),
  givingRole('make the account a plain member', 1, ['member']),

  step('remove the account from the organisation', 2, (scene) =>
    onMember(scene, 'the account is removed from the organisation', 'delete', undefined, (org) =>
      scene.model.orgs.removeFrom(org, scene.model.address),
    ),
  ),

  step('leave an organisation', 3, (scene) =>
    scene.model.acting.flatMap((way) =>
      scene.model.orgs.all
        .filter(({ role }) => role)
        .map((org) => [
          `the account leaves ${org.isOwn ? 'its own' : 'the'} organisation with ${nameOf(way)}`,
          () => leave(scene, org, way),
        ]),
    ),
  ),
];
