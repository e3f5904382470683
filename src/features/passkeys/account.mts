import { confirmed } from '../../browser/account/dialogs.mjs';
import { leaveIfEnrolled, onAccount, showState } from '../../browser/account/me.mjs';
import type { Passkey } from '../../browser/client/types.mjs';
import { connection } from '../../browser/ui/api.mjs';
import { byId, fill, item, whenClicked } from '../../browser/ui/dom.mjs';
import { actionButton } from '../../browser/ui/feedback.mjs';
import { deviceName, t, usage } from '../../browser/ui/texts.mjs';
import { canUsePasskeys, explainRefusal } from './ceremony.mjs';
import { passkeysClient } from './client.mjs';

const client = passkeysClient(connection);

whenClicked('add-passkey', (title) => {
  confirmed(
    { title, asks: ['name'], values: { name: deviceName(navigator.userAgent) } },
    async (values) => {
      await client.passkeys.add(values).catch(explainRefusal);
      leaveIfEnrolled();
      return t('saved');
    },
  );
});
const canAdd = canUsePasskeys(byId('add-passkey'));
byId('add-passkey').hidden = !canAdd;
byId('no-passkeys').hidden = canAdd;

function passkeyItem(passkey: Passkey): HTMLElement {
  const { _id, name } = passkey;
  const rename = actionButton(t('rename'), name, () => {
    const question = {
      title: t('rename'),
      asks: ['name'],
      values: { name },
      skips: ['password', 'code'],
    };
    confirmed(question, async ({ name: typed = '' }) => {
      if (typed !== name) await client.passkeys.rename(_id, typed);
    });
  });
  const remove = actionButton(t('remove'), name, () => {
    confirmed({ title: `${t('remove')}: ${name}` }, (values) =>
      client.passkeys.remove(_id, values).then(() => t('deleted')),
    );
  });
  return item(name, usage(passkey), rename, remove);
}

onAccount(async ({ factors: { passkeys } }) => {
  const list = passkeys > 0 ? await client.passkeys.list() : [];
  showState('passkeys', list.map(({ name }) => name).join(', ') || t('none'));
  fill(byId('passkeys'), ...list.map(passkeyItem));
});
