import { mayGive, type OrgRole } from '../org-model';
import { agree, done, step, type Scene } from '../scene';
import { managerOf, pathOf } from './orgs';
import { own } from './own';

/** A key opens its organisation while the rules say so, and never the account. */
export async function checkOrgKeys(scene: Scene, seenVoid: Set<object>) {
  const { model, world } = scene;
  for (const key of model.orgs.keys.filter((each) => !seenVoid.has(each))) {
    const script = world.there.visitor({ authorization: `Bearer ${key.secret}` });
    const role = key.isLive && !model.mustEnrol ? key.role : undefined;
    agree(
      "The role of an organisation's key",
      (await script.get(pathOf(key.org))).body.payload?.role,
      role,
    );
    agree(
      "The account, by an organisation's key",
      (await script.get('/api/users/me')).status,
      key.isLive ? 403 : 401,
    );
    if (!key.isLive) seenVoid.add(key);
  }
  for (const org of model.orgs.keys.length > 0 ? model.orgs.all : []) {
    const manager = managerOf(scene, org);
    if (!manager) continue;
    const listed = await done(manager.get(`${pathOf(org)}/keys`));
    const live = model.orgs.keys.filter((key) => key.org === org && key.isLive);
    agree(
      "The organisation's keys",
      listed.map(({ _id }) => _id),
      live.map(({ id }) => id),
    );
  }
}

const ROLES: OrgRole[] = ['admin', 'member'];
const choicesIn = ({ model }: Scene) =>
  model.orgs.all.filter(({ role }) => role).flatMap((org) => ROLES.map((role) => ({ org, role })));

export const MAKE_ORG_KEY = own(
  "makes an organisation's key",
  6,
  { targets: choicesIn },
  async ({ model, visitor, proof }, { org, role }) => {
    const { body } = await visitor.post(`${pathOf(org)}/keys`, { ...proof, name: 'Export', role });
    agree('Making a key', body.code, mayGive(org.role, role) ? undefined : 'FORBIDDEN');
    if (!body.code)
      model.orgs.keys.push({
        id: body.payload._id,
        secret: body.payload.key,
        org,
        role,
        isLive: true,
      });
  },
);

export const ORG_KEY_STEPS = [
  MAKE_ORG_KEY,
  step("delete an organisation's key", 1, ({ model, world }) =>
    model.orgs.keys
      .filter(({ isLive, org }) => isLive && !org.isOwn)
      .map((key) => [
        "the administrator deletes the account's key of the organisation",
        async () => {
          await done(world.admin().delete(`${pathOf(key.org)}/keys/${key.id}`));
          key.isLive = false;
        },
      ]),
  ),
];
