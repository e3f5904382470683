import type { Invitation, Member, OrgRole } from '../../../browser/client.mjs';
import { api, base, hasCode, viewerId } from '../../../browser/ui/api.mjs';
import { badge, byId, el, fill, find, item } from '../../../browser/ui/dom.mjs';
import { actionButton, attempt, onClick } from '../../../browser/ui/feedback.mjs';
import { formById, onSubmit, setValues } from '../../../browser/ui/forms.mjs';
import { pagedList } from '../../../browser/ui/paged-list.mjs';
import { formatTime, t } from '../../../browser/ui/texts.mjs';
import { restoreTyped } from '../../../browser/ui/typed.mjs';
import { dropItem, roleName } from './shared.mjs';

/** The roles that each may give and take. The server decides; this only hides what it would refuse. */
const GIVES: Record<OrgRole, OrgRole[]> = {
  owner: ['member', 'admin', 'owner'],
  admin: ['member', 'admin'],
  member: [],
};

const orgId = new URLSearchParams(location.search).get('id') ?? '';
const viewer = viewerId() ?? '';
const roleFilter = find('#role-filter', HTMLSelectElement);
let gives: OrgRole[] = [];

const orgName = (): string => byId('org-name').textContent;
const roleOptions = (): HTMLElement[] =>
  gives.map((value) => el('option', { value }, roleName(value)));

function roleSelect({ _id, name, email, role }: Member): HTMLElement {
  const who = { name: name || email };
  const select = el('select', { ariaLabel: t('orgs.roleOf', who) }, ...roleOptions());
  let saved = (select.value = role);

  async function save(wanted: OrgRole): Promise<string | undefined> {
    const isOwn = _id === viewer;
    const question = isOwn
      ? t('orgs.confirmStepDown')
      : wanted === 'owner' && t('orgs.confirmOwner', who);
    if (question && !confirm(question)) return undefined;
    await api.orgs.setRole(orgId, _id, wanted);
    saved = wanted;
    if (isOwn) await showOrg();
    return t('saved');
  }

  select.addEventListener('change', () => {
    attempt(() => save(select.value as OrgRole).finally(() => (select.value = saved)));
  });
  return select;
}

function memberItem(member: Member): HTMLElement {
  const { _id, email, role } = member;
  const [name, isOwn, mayChange] = [member.name || email, _id === viewer, gives.includes(role)];
  const remove = actionButton(t('orgs.remove'), name, async () => {
    if (!confirm(t('orgs.confirmRemove', { name }))) return undefined;
    await api.orgs.removeMember(orgId, _id);
    dropItem(line);
    // Their invitations went with them.
    await showInvitations();
    return t('orgs.removed');
  });
  const line = item(
    name,
    [email, isOwn && t('orgs.you')],
    mayChange ? roleSelect(member) : badge(roleName(role)),
    mayChange && !isOwn && remove,
  );
  return line;
}

function invitationItem({ _id, email, role, expiresAt }: Invitation): HTMLElement {
  const withdraw = actionButton(t('orgs.withdraw'), email, async () => {
    await api.orgs.withdraw(orgId, _id);
    dropItem(line);
    return t('orgs.withdrawn');
  });
  const facts = [roleName(role), t('orgs.expires', { time: formatTime(expiresAt) })];
  const line = item(email, facts, gives.includes(role) && withdraw);
  return line;
}

const showMembers = pagedList(
  'members',
  (cursor) =>
    api.orgs.members(orgId, {
      cursor,
      role: (roleFilter.value || undefined) as OrgRole | undefined,
    }),
  memberItem,
);
const showInvitations = pagedList(
  'invitations',
  (cursor) => api.orgs.invitations(orgId, { cursor }),
  invitationItem,
);

async function showOrg(): Promise<void> {
  const org = await api.orgs.get(orgId).catch((error: unknown) => {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
  });
  byId('missing').hidden = Boolean(org);
  byId('org').hidden = !org;
  if (!org) return;
  gives = GIVES[org.role];
  const isManager = gives.length > 0;
  byId('org-name').textContent = org.name;
  byId('org-role').textContent = roleName(org.role);
  byId('inviting').hidden = byId('rename').hidden = !isManager;
  byId('delete-org').hidden = org.role !== 'owner';
  fill(byId('invite-role'), ...roleOptions());
  setValues(formById('rename'), org);
  await Promise.all([showMembers(), isManager && showInvitations()]);
}

function leaveAfter(buttonId: string, question: string, work: () => Promise<void>): void {
  onClick(byId(buttonId), async () => {
    if (!confirm(t(question, { name: orgName() }))) return;
    await work();
    location.replace(`${base}/orgs`);
  });
}

roleFilter.addEventListener('change', () => {
  attempt(showMembers);
});

onSubmit('invite', async ({ email = '', role }) => {
  await api.orgs.invite(orgId, { email, role: role as OrgRole });
  formById('invite').reset();
  await showInvitations();
  return t('invited');
});

onSubmit('rename', async ({ name = '' }) => {
  // Unedited, it would undo a change that was made since the page loaded.
  if (name !== orgName()) await api.orgs.update(orgId, { name });
  await showOrg();
  return t('saved');
});

leaveAfter('leave', 'orgs.confirmLeave', () => api.orgs.removeMember(orgId, viewer));
leaveAfter('delete-org', 'confirmDelete', () => api.orgs.delete(orgId));

attempt(() => showOrg().then(restoreTyped));
