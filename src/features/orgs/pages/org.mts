import type { Page } from '../../../browser/client/types.mjs';
import { base, connection, hasCode, viewerId } from '../../../browser/ui/api.mjs';
import { badge, byId, el, fill, find, item } from '../../../browser/ui/dom.mjs';
import { actionButton, attempt, onClick } from '../../../browser/ui/feedback.mjs';
import { formById, onSubmit, setValues } from '../../../browser/ui/forms.mjs';
import { pagedList } from '../../../browser/ui/paged-list.mjs';
import { formatTime, t } from '../../../browser/ui/texts.mjs';
import { restoreTyped } from '../../../browser/ui/typed.mjs';
import { orgsClient, type Invitation, type Member } from '../client.mjs';
import { showKeys } from './keys.mjs';
import { dropItem, orgId, roleName } from './shared.mjs';

const client = orgsClient(connection);

/** The roles that each may give and take. The server decides; this only hides what it would refuse. */
const GIVES = JSON.parse(byId('org').dataset.gives ?? '') as Partial<Record<string, string[]>>;

const viewer = viewerId() ?? '';
const roleFilter = find('#role-filter', HTMLSelectElement);
let gives: string[] = [];

const orgName = (): string => byId('org-name').textContent;
const roleOptions = (roles = gives): HTMLElement[] =>
  roles.map((value) => el('option', { value }, roleName(value)));

/** Read anew, and every page of them: the list on show may be old, or only the first page. */
async function invitationsSentBy(userId: string): Promise<Invitation<string>[]> {
  const sent: Invitation<string>[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<Invitation<string>> = await client.orgs.invitations(orgId, {
      cursor,
      limit: 200,
    });
    sent.push(...page.items.filter(({ senderId }) => senderId === userId));
    cursor = page.nextCursor;
  } while (cursor);
  return sent;
}

/** Invitations and keys end when whoever made them may no longer give their role. Empty if none would. */
async function endingWarning(userId: string, stillGives: string[] = []): Promise<string> {
  // A plain member has made none, and may not read them.
  if (gives.length === 0) return '';
  const [sent, keys] = await Promise.all([invitationsSentBy(userId), client.orgs.keys(orgId)]);
  const warning = (text: string, made: { role: string }[]): string => {
    const count = made.filter(({ role }) => !stillGives.includes(role)).length;
    return count > 0 ? t(text, { count }) : '';
  };
  const own = keys.filter(({ makerId }) => makerId === userId);
  return `${warning(userId === viewer ? 'orgs.endsYours' : 'orgs.endsTheirs', sent)} ${warning('orgs.endsKeys', own)}`.trim();
}

function questionBefore(wanted: string, isOwn: boolean, name: string): string {
  if (isOwn) return t('orgs.confirmStepDown');
  return t(wanted === 'owner' ? 'orgs.confirmOwner' : 'orgs.confirmDemote', { name });
}

function roleSelect({ _id, name, email, role }: Member<string>): HTMLElement {
  const who = { name: name || email };
  const select = el('select', { ariaLabel: t('orgs.roleOf', who) }, ...roleOptions());
  let saved = (select.value = role);

  async function save(wanted: string): Promise<string | undefined> {
    const isOwn = _id === viewer;
    const warning = await endingWarning(_id, GIVES[wanted]);
    const question = questionBefore(wanted, isOwn, who.name);
    const isGrave = isOwn || wanted === 'owner' || warning !== '';
    if (isGrave && !confirm(`${question} ${warning}`.trim())) return undefined;
    await client.orgs.setRole(orgId, _id, wanted);
    saved = wanted;
    await (isOwn ? showOrg() : showGrants());
    return t('saved');
  }

  select.addEventListener('change', () => {
    attempt(() => save(select.value).finally(() => (select.value = saved)));
  });
  return select;
}

function memberItem(member: Member<string>): HTMLElement {
  const { _id, email, emailVerified, role } = member;
  const [name, isOwn, mayChange] = [member.name || email, _id === viewer, gives.includes(role)];
  const remove = actionButton(t('orgs.remove'), name, async () => {
    const question = `${t('orgs.confirmRemove', { name })} ${await endingWarning(_id)}`;
    if (!confirm(question.trim())) return undefined;
    await client.orgs.removeMember(orgId, _id);
    dropItem(line);
    // Their invitations and keys went with them.
    await showGrants();
    return t('orgs.removed');
  });
  const line = item(
    name,
    [email, isOwn && t('orgs.you')],
    !emailVerified && badge(t('unverified'), 'bad'),
    mayChange ? roleSelect(member) : badge(roleName(role)),
    mayChange && !isOwn && remove,
  );
  return line;
}

function invitationItem({ _id, email, role, sender, expiresAt }: Invitation<string>): HTMLElement {
  const withdraw = actionButton(t('orgs.withdraw'), email, async () => {
    await client.orgs.withdraw(orgId, _id);
    dropItem(line);
    return t('orgs.withdrawn');
  });
  const facts = [
    roleName(role),
    sender ? t('orgs.sentBy', { name: sender.name }) : null,
    t('orgs.expires', { time: formatTime(expiresAt) }),
  ];
  const line = item(email, facts, gives.includes(role) && withdraw);
  return line;
}

const showMembers = pagedList(
  'members',
  (cursor) =>
    client.orgs.members(orgId, {
      cursor,
      role: roleFilter.value || undefined,
    }),
  memberItem,
);
const showInvitations = pagedList(
  'invitations',
  (cursor) => client.orgs.invitations(orgId, { cursor }),
  invitationItem,
);

const showGrants = (): Promise<unknown> => Promise.all([showInvitations(), showKeys(gives)]);

async function showOrg(): Promise<void> {
  const org = await client.orgs.get(orgId).catch((error: unknown) => {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
  });
  byId('missing').hidden = Boolean(org);
  byId('org').hidden = !org;
  if (!org) return;
  gives = GIVES[org.role] ?? [];
  const isManager = gives.length > 0;
  byId('org-name').textContent = org.name;
  byId('org-role').textContent = roleName(org.role);
  byId('inviting').hidden = byId('key-section').hidden = byId('rename').hidden = !isManager;
  byId('delete-org').hidden = org.role !== 'owner';
  fill(byId('invite-role'), ...roleOptions());
  fill(byId('new-key-role'), ...roleOptions(gives.filter((role) => role !== 'owner')));
  setValues(formById('rename'), org);
  await Promise.all([showMembers(), isManager && showGrants()]);
}

async function leaveAfter(question: string, work: () => Promise<void>): Promise<void> {
  if (!confirm(question.trim())) return;
  await work();
  location.replace(`${base}/orgs`);
}

roleFilter.addEventListener('change', () => {
  attempt(showMembers);
});

onSubmit('invite', async ({ email = '', role }) => {
  await client.orgs.invite(orgId, { email, role });
  formById('invite').reset();
  await showInvitations();
  return t('invited');
});

onSubmit('rename', async ({ name = '' }) => {
  // Unedited, it would undo a change that was made since the page loaded.
  if (name !== orgName()) await client.orgs.update(orgId, { name });
  await showOrg();
  return t('saved');
});

onClick(byId('leave'), async () => {
  const question = `${t('orgs.confirmLeave', { name: orgName() })} ${await endingWarning(viewer)}`;
  await leaveAfter(question, () => client.orgs.removeMember(orgId, viewer));
});

onClick(byId('delete-org'), () =>
  leaveAfter(t('confirmDelete', { name: orgName() }), () => client.orgs.delete(orgId)),
);

attempt(() => showOrg().then(restoreTyped));
