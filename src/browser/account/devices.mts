import { api, read, type Device } from '../ui/api.mjs';
import { badge, byId, fill, item } from '../ui/dom.mjs';
import { actionButton, onClick } from '../ui/feedback.mjs';
import { deviceFacts, deviceName, t } from '../ui/texts.mjs';
import { onAccount } from './me.mjs';

async function endSessions(path: string): Promise<string> {
  await api.request('DELETE', path);
  await showDevices();
  // The button that had the focus is gone.
  byId('devices').focus();
  return t('signedOut');
}

function deviceItem(session: Device): HTMLElement {
  const { _id, device, current } = session;
  const name = deviceName(device);
  return item(
    name,
    deviceFacts(session),
    current
      ? badge(t('thisDevice'), 'good')
      : actionButton(t('signOut'), name, () => endSessions(`/api/sessions/${_id}`)),
  );
}

async function showDevices(): Promise<void> {
  const devices = await read<Device[]>('/api/sessions');
  fill(byId('devices'), ...devices.map(deviceItem));
  byId('end-others').hidden = devices.length < 2;
}

export function setUpDevices(): void {
  onAccount(showDevices);
  onClick(byId('end-others'), () => endSessions('/api/sessions'));
}
