import { race, startPeer } from './rates';
import { installPeers, SESSIONS, startGalleta, startHost, whoAmI } from './rig';

/** GET /current on `galleta serve`, against Express with no authentication. */
export async function current(stores) {
  const contenders = [await startPeer('bare'), await startPeer('bare-tuned')];
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    const [server, requests] = [await startGalleta(store), whoAmI(sessions)];
    contenders.push({ name, server, requests, against: ['bare', 'bare-tuned'] });
  }
  return race(contenders);
}

/** A guarded route in a host application, against other ways to guard one. */
export async function peers(stores) {
  installPeers();
  const against = ['tutorial', 'keyobject', 'passport', 'better-auth', 'better-auth-cached'];
  const contenders = [];
  for (const name of against) contenders.push(await startPeer(name));
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    const [server, requests] = [await startHost(store), whoAmI(sessions, '/guarded')];
    contenders.push({ name, server, requests, against });
  }
  return race(contenders);
}
