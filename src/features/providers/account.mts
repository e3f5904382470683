import { connection, type Account } from '../../browser/ui/api.mjs';
import { byId, fill, item } from '../../browser/ui/dom.mjs';
import { actionButton } from '../../browser/ui/feedback.mjs';
import { t } from '../../browser/ui/texts.mjs';
import { confirmed } from '../../browser/account/dialogs.mjs';
import { onAccount, showState } from '../../browser/account/me.mjs';
import { providersClient } from './client.mjs';

const client = providersClient(connection);

interface Provider {
  name: string;
  label: string;
}

function providerItem({ name, label }: Provider, me: Account): HTMLElement {
  const linked = me.providers.find((identity) => identity.name === name);
  const verb = t(linked ? 'unlink' : 'link');
  const button = actionButton(verb, label, () => {
    confirmed({ title: `${verb}: ${label}` }, async (values) => {
      if (linked) await client.providers.unlink(name, values);
      else {
        location.assign(
          await client.providers.linkUrl(name, { ...values, next: location.pathname }),
        );
      }
    });
  });
  return item(label, [linked ? linked.email : t('notLinked')], button);
}

const list = byId('providers');
const known = JSON.parse(list.dataset.known ?? '[]') as Provider[];
onAccount((me) => {
  const linked = known.filter(({ name }) =>
    me.providers.some((identity) => identity.name === name),
  );
  showState('providers', linked.map(({ label }) => label).join(', ') || t('none'));
  fill(list, ...known.map((provider) => providerItem(provider, me)));
});
