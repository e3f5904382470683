import { connection } from '../../../browser/ui/api.mjs';
import { badge, el } from '../../../browser/ui/dom.mjs';
import { attempt } from '../../../browser/ui/feedback.mjs';
import { onSubmit } from '../../../browser/ui/forms.mjs';
import { pagedList } from '../../../browser/ui/paged-list.mjs';
import { orgPage, roleName } from './shared.mjs';
import { orgsClient } from '../client.mjs';

const client = orgsClient(connection);

attempt(
  pagedList(
    'orgs',
    (cursor) => client.orgs.list({ cursor }),
    ({ _id, name, role }) =>
      el(
        'li',
        {},
        el('div', {}, el('a', { href: orgPage(_id) }, el('bdi', {}, name))),
        badge(roleName(role)),
      ),
  ),
);

onSubmit('new-org', async ({ name = '' }) => {
  location.assign(orgPage(await client.orgs.create({ name })));
});
