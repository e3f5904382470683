// A user's organisations, on their admin page.
import {
  afterChange,
  shownId,
  shownPath,
  showList,
  userViews,
} from '../../../browser/admin/shown-user.mjs';
import { api, fullName, read, type Account } from '../../../browser/ui/api.mjs';
import { byId, dialogById, item } from '../../../browser/ui/dom.mjs';
import { actionButton, attempt } from '../../../browser/ui/feedback.mjs';
import { onSubmit, openForm } from '../../../browser/ui/forms.mjs';
import { PageError, t } from '../../../browser/ui/texts.mjs';
import { roleName } from './shared.mjs';
import type { Org } from '../client.mjs';

let handedOverId = '';

const orgPath = (id: string): string => `${shownPath}/orgs/${encodeURIComponent(id)}`;

function askForNewOwner({ _id, name }: Org): void {
  handedOverId = _id;
  byId('handover-name').textContent = name;
  openForm('handover');
}

async function findNewOwner(email: string): Promise<Account> {
  if (!email) throw new PageError(t('errors.INCOMPLETE_VALUES'), 'email');
  const found = await read<Account[]>(`/api/users?search=${encodeURIComponent(email)}`);
  // A search also finds names, and parts of addresses.
  const user = found.find((each) => each.email.toLowerCase() === email.toLowerCase());
  if (!user) throw new PageError(t('orgs.noSuchAccount'), 'email');
  if (user._id === shownId) throw new PageError(t('orgs.sameOwner'), 'email');
  return user;
}

async function deleteOrg({ _id, name }: Org): Promise<string | undefined> {
  if (!confirm(t('orgs.confirmDelete', { name }))) return undefined;
  await api.request('DELETE', orgPath(_id));
  return afterChange('deleted');
}

function orgItem(org: Org): HTMLElement {
  const isOwned = org.role === 'owner';
  return item(
    org.name,
    [roleName(org.role)],
    isOwned &&
      actionButton(t('orgs.handOver'), org.name, () => {
        askForNewOwner(org);
      }),
    isOwned && actionButton(t('delete'), org.name, () => deleteOrg(org)),
  );
}

userViews.push(async ({ details }) => {
  // Only those who may manage the user get the details, and this list.
  const orgs = details && (await read<Org[]>(`${shownPath}/orgs`));
  showList('orgs', orgs?.map(orgItem), 'none');
});

onSubmit('handover', async ({ email = '' }) => {
  const user = await findNewOwner(email.trim());
  const org = byId('handover-name').textContent;
  const question = t('orgs.confirmHandover', { org, name: fullName(user), email: user.email });
  if (!confirm(user.emailVerified ? question : `${question} ${t('orgs.unverifiedOwner')}`)) return;
  await api.request('POST', `${orgPath(handedOverId)}/handover`, { userId: user._id });
  dialogById('handover').close();
  attempt(() => afterChange('saved'));
});
