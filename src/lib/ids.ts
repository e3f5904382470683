import { randomBytes } from 'node:crypto';
import { SECOND, toSeconds, type Clock } from './clock';

export const ID_PATTERN = /^[0-9a-f]{24}$/;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

function timePrefix(time: number): string {
  const bounded = Math.min(Math.max(time, 0), 0xffffffff * SECOND);
  return hex(toSeconds(bounded), 8) + hex(bounded % SECOND, 3);
}

/** Ids are valid ObjectIds that sort by time, so a page cursor or a date filter is an id range. */
export function createIdMaker(clock: Clock): (time?: number) => string {
  let lastTime = 0;
  let sequence = 0;
  return (time = clock.now()) => {
    sequence = time === lastTime ? (sequence + 1) % 0x1000 : 0;
    lastTime = time;
    return timePrefix(time) + hex(sequence, 3) + randomBytes(5).toString('hex');
  };
}

export const firstIdAt = (time: number): string => timePrefix(time).padEnd(24, '0');

export const creationTimeOf = (id: string): number => parseInt(id.slice(0, 8), 16) * SECOND;
