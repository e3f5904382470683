import { startApi } from '../../support/api';
import { startReceiver } from '../../support/receiver';

/** A Galleta that sends to a receiver of its own. `more` gets that receiver's settings. */
export async function startWithReceiver(store, more?) {
  const receiver = await startReceiver();
  const api = await startApi({ ...store, ...receiver.settings, ...more?.(receiver.settings) });
  await api.services.serveFeatures();
  const { deliveries } = api.services.store;
  async function close() {
    receiver.close();
    await api.close();
  }
  return { api, receiver, deliveries, close };
}
