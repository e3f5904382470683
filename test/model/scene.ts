import type { WebSocket } from 'ws';
import type { Address, Model, Way } from './model';
import type { Org } from './org-model';
import type { World } from './world';

/** A socket, and what its handshake showed and asked for. */
export interface Connection {
  socket: WebSocket;
  way: Way;
  org?: Org;
}

/** One account as the model has it, and what it takes to reach the real one. */
export interface Scene {
  model: Model;
  world: World;
  id: string;
  username: string;
  /** Those that the account can move between. */
  addresses: Address[];
  startedAt: number;
  /** Those that were open after the last step. */
  connections: Connection[];
  /** The audit events that the person has been seen to find in their activity. */
  seenEvents: Set<string>;
}

/** One thing that can be done now, in words and in deed. It updates the model too. */
export type Move = [words: string, run: () => Promise<unknown>];

/** A kind of step, and its moves in a given scene. With none, the step is skipped. */
export interface Step {
  name: string;
  weight: number;
  moves: (scene: Scene) => Move[];
}

export const step = (name, weight, moves: Step['moves']): Step => ({ name, weight, moves });

export function agree(about, actual, expected) {
  const [was, rule] = [actual, expected].map((value) => JSON.stringify(value));
  if (was !== rule) throw new Error(`${about}: ${was}, but the rules say ${rule}`);
}

/** Gives the payload of a request that must succeed. */
export async function done(request) {
  const { status, body } = await request;
  agree('The step', status < 300 ? 'done' : body.code, 'done');
  return body.payload;
}

export const nameOf = ({ holder, kind, isLive }) =>
  `the ${holder}'s ${isLive ? '' : 'void '}${kind}`;
