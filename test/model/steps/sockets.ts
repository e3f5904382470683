import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { Model, Way } from '../model';
import type { Org } from '../org-model';
import { agree, nameOf, step, type Connection, type Scene } from '../scene';

/** Only a fault is waited for this long. */
const PATIENCE = 5000;

const mayConnect = (model: Model, way: Way, org?: Org) =>
  model.verdictOn(way) === 'let in' && (!org || org.role !== undefined);

const label = ({ way, org }: Omit<Connection, 'socket'>) =>
  `The ${org ? "member's " : ''}socket of ${nameOf(way)}`;

function headersOf({ kind, secret }: Way) {
  if (kind === 'key') return { authorization: `Bearer ${secret}` };
  const cookies = Object.entries(secret.cookies).map((pair) => pair.join('='));
  return { cookie: cookies.join('; ') };
}

async function connect({ model, world, connections }: Scene, way: Way) {
  for (const org of [undefined, ...model.orgs.all]) {
    const socket = await world.dial(headersOf(way), org?.id);
    if (socket) connections.push({ socket, way, org });
    agree(`${label({ way, org })} opens`, Boolean(socket), mayConnect(model, way, org));
  }
}

const answers = (socket: WebSocket) =>
  socket.readyState === WebSocket.OPEN &&
  new Promise((resolve) => {
    const onClose = () => resolve(false);
    socket.once('close', onClose).once('message', () => {
      socket.off('close', onClose);
      resolve(true);
    });
    socket.send('Still there?');
  });

const closes = (socket: WebSocket) =>
  socket.readyState === WebSocket.CLOSED ||
  once(socket, 'close', { signal: AbortSignal.timeout(PATIENCE) }).then(
    () => true,
    () => false,
  );

/** A guard lets the application say goodbye first, so a wrong closing may show a step later. */
export async function checkSockets(scene: Scene) {
  const staying = scene.connections.filter(({ way, org }) => mayConnect(scene.model, way, org));
  for (const going of scene.connections.filter((each) => !staying.includes(each)))
    agree(`${label(going)} closes`, await closes(going.socket), true);
  for (const each of staying) agree(`${label(each)} answers`, await answers(each.socket), true);
  scene.connections = staying;
}

export const OPEN_SOCKETS = step('open sockets', 6, (scene) =>
  scene.model
    .live('session', 'key')
    .map((way) => [`sockets are opened with ${nameOf(way)}`, () => connect(scene, way)]),
);

export const SOCKET_STEPS = [
  OPEN_SOCKETS,
  step('open sockets too late', 1, (scene) =>
    scene.model.ways
      .filter(({ kind, isLive }) => !isLive && ['session', 'key'].includes(kind))
      .map((way) => [`sockets are tried with ${nameOf(way)}`, () => connect(scene, way)]),
  ),
];
