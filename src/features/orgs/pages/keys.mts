// The API keys on an organisation's page.
import { connection } from '../../../browser/ui/api.mjs';
import { byId, fill, item } from '../../../browser/ui/dom.mjs';
import { actionButton } from '../../../browser/ui/feedback.mjs';
import { formById, onSubmit } from '../../../browser/ui/forms.mjs';
import { showSecret } from '../../../browser/ui/secret-dialog.mjs';
import { formatTime, t, usage } from '../../../browser/ui/texts.mjs';
import { orgsClient, type OrgKey } from '../client.mjs';
import { orgId, roleName } from './shared.mjs';

const client = orgsClient(connection);

/** The roles that the viewer may give. */
let gives: string[] = [];

function keyItem(key: OrgKey<string>): HTMLElement {
  const { _id, name, role, expiresAt } = key;
  const remove = actionButton(t('delete'), name, async () => {
    if (!confirm(t('confirmDelete', { name }))) return undefined;
    await client.orgs.deleteKey(orgId, _id);
    await showKeys();
    return t('deleted');
  });
  const until = expiresAt && t('orgs.expires', { time: formatTime(expiresAt) });
  return item(name, [roleName(role), ...usage(key), until], gives.includes(role) && remove);
}

export async function showKeys(roles = gives): Promise<void> {
  gives = roles;
  fill(byId('keys'), ...(await client.orgs.keys(orgId)).map(keyItem));
}

onSubmit('new-key', async ({ name = '', role, current_password }) => {
  const { key } = await client.orgs.createKey(orgId, { name, role, current_password });
  formById('new-key').reset();
  showSecret(name, t('keyLead'), key);
  await showKeys();
});
