// Tabs share their cookies, so the person whom a page shows can be replaced behind its back.
import { hasCode, meansSignedOut, read } from './api.mjs';

let isLeaving = false;

async function reloadIfChanged(): Promise<void> {
  try {
    if (!isLeaving) await read('/api/users/me');
  } catch (error) {
    // An outage changes nobody, and a reload would lose what is typed.
    if (!isLeaving && (hasCode(error, 'USER_CHANGED') || meansSignedOut(error))) location.reload();
  }
}

/** Names the person in every request, and reloads the page once they are no longer signed in. */
export function watchViewer(id: string): void {
  document.documentElement.dataset.viewer = id;
  const check = (): void => void reloadIfChanged();
  addEventListener('focus', check);
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted) check();
  });
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) check();
  });
  // Every client tells the other tabs on this channel.
  if ('BroadcastChannel' in window) new BroadcastChannel('galleta').onmessage = check;
}

/** For a page that itself changes who is signed in. A reload would keep it from going on. */
export async function leaveAfter(change: Promise<unknown>, address: string): Promise<void> {
  isLeaving = true;
  try {
    await change;
  } catch (error) {
    isLeaving = false;
    throw error;
  }
  // The Back button may bring this page back as it was.
  addEventListener('pagehide', () => (isLeaving = false), { once: true });
  location.assign(address);
}
