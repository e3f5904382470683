import type { Passkey } from '../client.mjs';
import { api, canUsePasskeys } from '../ui/api.mjs';
import { badge, byId, el, fill, item, whenClicked } from '../ui/dom.mjs';
import { actionButton, copyButton } from '../ui/feedback.mjs';
import { onSubmit } from '../ui/forms.mjs';
import { deviceName, t, usage } from '../ui/texts.mjs';
import { confirmed, dialogById, openForm, showSecret } from './dialogs.mjs';
import { onAccount, showAccount, showState } from './me.mjs';

/** Someone who was sent here to set up a factor goes on to where they were heading. */
function leaveIfEnrolled(): void {
  const next = document.getElementById('must-enrol')?.dataset.next;
  if (next) location.replace(next);
}

function showRecoveryCodes(codes: string[]): void {
  showSecret(t('recoveryCodes'), t('recoveryLead'), codes.join('\n'));
  dialogById('secret').addEventListener('close', leaveIfEnrolled, { once: true });
}

whenClicked('start-totp', (title) => {
  confirmed({ title }, async (values) => {
    const { secret, qr } = await api.totp.start(values);
    const image = el('img', { src: qr, alt: t('qr'), width: 200, height: 200 });
    fill(
      byId('totp-setup'),
      image,
      el('code', {}, secret.replace(/.{4}(?!$)/g, '$& ')),
      copyButton(() => secret),
    );
    openForm('totp');
  });
});

onSubmit('totp', async ({ code = '' }) => {
  const codes = await api.totp.finish(code);
  dialogById('totp').close();
  fill(byId('totp-setup'));
  showRecoveryCodes(codes);
  await showAccount();
});

whenClicked('new-codes', (title) => {
  confirmed({ title }, (values) => api.totp.replaceRecoveryCodes(values).then(showRecoveryCodes));
});
whenClicked('stop-totp', (title) => {
  confirmed({ title }, (values) => api.totp.turnOff(values).then(() => t('saved')));
});

whenClicked('add-passkey', (title) => {
  confirmed(
    { title, asks: ['name'], values: { name: deviceName(navigator.userAgent) } },
    async (values) => {
      await api.passkeys.add(values);
      leaveIfEnrolled();
      return t('saved');
    },
  );
});
byId('add-passkey').hidden = !canUsePasskeys;
byId('no-passkeys').hidden = canUsePasskeys;

function passkeyItem(passkey: Passkey): HTMLElement {
  const { _id, name } = passkey;
  const rename = actionButton(t('rename'), name, () => {
    const question = {
      title: t('rename'),
      asks: ['name'],
      values: { name },
      skips: ['password', 'code'],
    };
    confirmed(question, (values) => api.passkeys.rename(_id, values.name ?? ''));
  });
  const remove = actionButton(t('remove'), name, () => {
    confirmed({ title: `${t('remove')}: ${name}` }, (values) =>
      api.passkeys.remove(_id, values).then(() => t('deleted')),
    );
  });
  return item(name, usage(passkey), rename, remove);
}

onAccount(async ({ factors: { totp, recoveryCodes, passkeys } }) => {
  const codesLeft = badge(t('codesLeft', { count: recoveryCodes }), recoveryCodes < 3 ? 'bad' : '');
  showState('totp', totp ? badge(t('on'), 'good') : t('off'), totp && codesLeft);
  for (const id of ['new-codes', 'stop-totp']) {
    document.getElementById(id)?.toggleAttribute('hidden', !totp);
  }
  const list = passkeys > 0 ? await api.passkeys.list() : [];
  showState('passkeys', list.map(({ name }) => name).join(', ') || t('none'));
  fill(byId('passkeys'), ...list.map(passkeyItem));
});
