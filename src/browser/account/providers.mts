import { api, type Account } from '../ui/api.mjs';
import { fill, item } from '../ui/dom.mjs';
import { actionButton } from '../ui/feedback.mjs';
import { t } from '../ui/texts.mjs';
import { confirmed } from './dialogs.mjs';
import { onAccount, showState } from './me.mjs';

interface Provider {
  name: string;
  label: string;
}

function providerItem({ name, label }: Provider, me: Account): HTMLElement {
  const linked = me.providers.find((identity) => identity.name === name);
  const verb = t(linked ? 'unlink' : 'link');
  const button = actionButton(verb, label, () => {
    confirmed({ title: `${verb}: ${label}` }, async (values) => {
      if (linked) await api.providers.unlink(name, values);
      else {
        location.assign(await api.providers.linkUrl(name, { ...values, next: location.pathname }));
      }
    });
  });
  return item(label, [linked ? linked.email : t('notLinked')], button);
}

export function setUpProviders(): void {
  const list = document.getElementById('providers');
  if (!list) return;
  const known = JSON.parse(list.dataset.known ?? '[]') as Provider[];
  onAccount((me) => {
    const linked = known.filter(({ name }) =>
      me.providers.some((identity) => identity.name === name),
    );
    showState('providers', linked.map(({ label }) => label).join(', ') || t('none'));
    fill(list, ...known.map((provider) => providerItem(provider, me)));
  });
}
