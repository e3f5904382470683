import { api, read } from '../ui/api.mjs';
import { badge, byId, fill, item } from '../ui/dom.mjs';
import { actionButton, onClick } from '../ui/feedback.mjs';
import { deviceName, formatTime, t } from '../ui/texts.mjs';
import { onAccount } from './me.mjs';

interface Device {
  _id: string;
  device: string;
  address: string;
  createdAt: string;
  current: boolean;
}

async function endSessions(path: string): Promise<string> {
  await api.request('DELETE', path);
  await showDevices();
  // The button that had the focus is gone.
  byId('devices').focus();
  return t('signedOut');
}

function deviceItem({ _id, device, address, createdAt, current }: Device): HTMLElement {
  const name = deviceName(device);
  return item(
    name,
    [address, t('since', { time: formatTime(createdAt) })],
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
