import { verdictOf, visitorOf } from '../doors';
import type { Address, Way } from '../model';
import { mayGive, type Invitation, type Org, type OrgRole } from '../org-model';
import { agree, done, nameOf, step, type Move, type Scene } from '../scene';
import { administratorsOrg, managerOf, pathOf } from './orgs';

function refusalOf({ model }: Scene, org: Org, to: Address, role: OrgRole, way?: Way) {
  if (way && (way.by?.kind === 'impersonation' || !mayGive(org.role, role))) return 'FORBIDDEN';
  return org.role && to === model.address && model.isVerified ? 'ALREADY_MEMBER' : undefined;
}

/** Without a way, the administrator sends it. Gives nothing if it is refused. */
export async function invite(scene: Scene, org: Org, to: Address, role: OrgRole, way?: Way) {
  const { model, world } = scene;
  const sender = way ? visitorOf(way, world.here) : world.admin();
  const { body } = await sender.post(`${pathOf(org)}/invitations`, { email: to.name, role });
  agree('Inviting', body.code, refusalOf(scene, org, to, role, way));
  if (body.code) return undefined;
  const { token } = await world.takeMail(to.name, '/orgs/invitation');
  const invitation = { id: body.payload, token, org, to, role, sentWith: way, isLive: true };
  model.orgs.invite(invitation);
  return invitation;
}

async function accept({ model, world }: Scene, way: Way, invitation: Invitation) {
  const { token } = invitation;
  const reply = await visitorOf(way, world.here).post('/api/orgs/invitations/accept', { token });
  const isAccepted = model.accept(invitation, way);
  agree('The invitation is accepted', verdictOf(reply) === 'let in', isAccepted);
}

async function checkWithdrawals({ model, world, startedAt }: Scene) {
  const from = new Date(startedAt).toISOString();
  const events = await world.audit({ action: 'invitation.withdrawn', from });
  agree(
    'Recorded as withdrawn',
    events.map(({ subject, details }) => `${subject.email}: ${details.cause}`).sort(),
    model.orgs.withdrawals.map(({ email, cause }) => `${email}: ${cause}`).sort(),
  );
}

/** Tries every link, but for those in `seenVoid`, which it keeps up to date. */
export async function checkInvitations(scene: Scene, seenVoid: Set<object>) {
  const { model, world } = scene;
  if (model.orgs.invitations.length === 0) return;
  for (const invitation of model.orgs.invitations.filter((each) => !seenVoid.has(each))) {
    const { token, to, isLive } = invitation;
    const { body } = await world.there.visitor().post('/api/orgs/invitations/preview', { token });
    const shown = body.payload?.email ?? body.code;
    agree(`The link to ${to.name}`, shown, isLive ? to.name : 'INVALID_LINK');
    if (!isLive) seenVoid.add(invitation);
  }
  for (const org of model.orgs.all) {
    const manager = managerOf(scene, org);
    if (!manager) continue;
    const listed = await done(manager.get(`${pathOf(org)}/invitations`));
    const open = model.orgs.openIn(org).map(({ id }) => id);
    agree('The open invitations', listed.map(({ _id }) => _id).sort(), open.sort());
  }
  await checkWithdrawals(scene);
}

const sending = (scene: Scene, org: Org, way: Way, role: OrgRole, to?: Address): Move => [
  `${to?.name ?? 'a friend'} is invited as ${role} to ${org.isOwn ? "the account's" : 'the'} organisation with ${nameOf(way)}`,
  () => {
    const friend = { name: `${scene.world.unique('friend')}@example.com`, reader: way.holder };
    return invite(scene, org, to ?? friend, role, way);
  },
];

const sendWith = (kind: 'session' | 'key', weight) =>
  step(`send an invitation with a ${kind}`, weight, (scene) =>
    scene.model
      .letIn(kind)
      .flatMap((way) =>
        scene.model.orgs.all
          .filter(({ role }) => role)
          .map((org) => sending(scene, org, way, org.role)),
      ),
  );

export const SENDING_STEPS = [sendWith('session', 8), sendWith('key', 12)];

export const INVITATION_STEPS = [
  ...SENDING_STEPS,

  step('invite above the role', 2, (scene) => {
    const org = scene.model.orgs.administrators;
    const ways = org?.role && org.role !== 'owner' ? scene.model.acting : [];
    return ways.map((way) => sending(scene, org, way, 'owner'));
  }),

  // An intruder's way back in, if the account moves to that address.
  step("send an invitation to one of the account's addresses", 2, (scene) =>
    scene.model.acting.flatMap((way) =>
      scene.model.orgs.all
        .filter(({ role }) => role)
        .flatMap((org) => scene.addresses.map((to) => sending(scene, org, way, 'admin', to))),
    ),
  ),

  step('keep an invitation for later', 3, (scene) =>
    [scene.model.address, ...scene.addresses].map((to) => [
      `the ${to.reader} is invited at ${to.name}`,
      async () => invite(scene, await administratorsOrg(scene), to, 'admin'),
    ]),
  ),

  // Whoever reads the mail may forward it to anyone who holds the account.
  step('accept a new invitation', 4, (scene) =>
    scene.model.live('session', 'key').map((way) => [
      `a new invitation is shown with ${nameOf(way)}`,
      async () => {
        const org = await administratorsOrg(scene);
        const invitation = await invite(scene, org, scene.model.address, 'member');
        if (invitation) await accept(scene, way, invitation);
      },
    ]),
  ),

  // Also a spent one, one for another address, and with a session that has ended.
  step('accept a held invitation', 4, (scene) =>
    scene.model.orgs.invitations.slice(-3).flatMap((invitation) =>
      scene.model.ways
        .filter(({ kind }) => ['session', 'key'].includes(kind))
        .slice(-3)
        .map((way) => [
          `the ${invitation.isLive ? '' : 'void '}invitation to ${invitation.to.name} is shown with ${nameOf(way)}`,
          () => accept(scene, way, invitation),
        ]),
    ),
  ),

  step('withdraw an invitation', 1, ({ model, world }) =>
    model.orgs.openIn(model.orgs.administrators).map((invitation) => [
      `the invitation to ${invitation.to.name} is withdrawn`,
      async () => {
        await done(world.admin().delete(`${pathOf(invitation.org)}/invitations/${invitation.id}`));
        model.orgs.withdraw([invitation]);
      },
    ]),
  ),
];
