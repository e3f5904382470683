// On the account page: deleting the account takes along the organisations that have nobody else.
import { deletionExtras } from '../../../browser/account/profile.mjs';
import { connection } from '../../../browser/ui/api.mjs';
import { t } from '../../../browser/ui/texts.mjs';
import { orgsClient, type Org } from '../client.mjs';

const client = orgsClient(connection);

async function isAloneIn({ _id, role }: Org<string>): Promise<boolean> {
  return role === 'owner' && (await client.orgs.members(_id, { limit: 2 })).items.length === 1;
}

deletionExtras.push(async () => {
  const { items } = await client.orgs.list({ limit: 100 });
  const isAlone = await Promise.all(items.map(isAloneIn));
  const going = items.filter((_org, index) => isAlone[index]);
  const names = going.map(({ name }) => name).join(', ');
  return {
    warning: names && t('orgs.deletedToo', { names }),
    fields: { deleteOrgs: going.map(({ _id }) => _id) },
  };
});
