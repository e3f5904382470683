import type { ConnectOptions } from 'mongoose';
import os from 'node:os';

export const CALL_DEADLINE = 5000;

/** The URL may choose others. */
const DEFAULTS = {
  serverSelectionTimeoutMS: 4000,
  connectTimeoutMS: 4000,
  heartbeatFrequencyMS: 2000,
  socketTimeoutMS: 2 * CALL_DEADLINE,
  maxPoolSize: 20,
};

const DURABLE = 'a write that was acknowledged must survive a crash';
const CURRENT = 'a secondary could still show a session that has ended';

/** What the URL may not choose: the value that holds instead, if any, and why. */
const PROMISED: Record<string, [string | undefined, string]> = {
  w: ['majority', DURABLE],
  journal: ['true', DURABLE],
  j: ['true', DURABLE],
  readpreference: ['primary', CURRENT],
  readpreferencetags: [undefined, CURRENT],
  maxstalenessseconds: [undefined, CURRENT],
};

export interface ConnectionPlan {
  url: string;
  options: ConnectOptions;
  warnings: string[];
}

/** Honours what the URL asks, unless that would weaken a promise. */
export function planConnection(givenUrl: string): ConnectionPlan {
  const [address = '', query = ''] = givenUrl.split(/\?(?=[^@]*$)/);
  const asked = new Map<string, string>();
  const warnings: string[] = [];
  const kept = query.split('&').filter((pair) => {
    const [name = '', value = ''] = pair.toLowerCase().split('=');
    asked.set(name, value);
    if (!Object.hasOwn(PROMISED, name)) return pair !== '';
    const [promised, reason = ''] = PROMISED[name] ?? [];
    if (value !== promised) {
      warnings.push(`MONGO_URL asks for ${pair}, which is overruled: ${reason}`);
    }
    return false;
  });

  const defaults = {
    ...DEFAULTS,
    maxPoolSize: Math.max(DEFAULTS.maxPoolSize, Number(asked.get('minpoolsize')) || 0),
  };
  const options: ConnectOptions = {
    ...Object.fromEntries(
      Object.entries(defaults).filter(([name]) => !asked.has(name.toLowerCase())),
    ),
    autoIndex: false,
    autoCreate: false,
    bufferCommands: false,
    writeConcern: { w: 'majority', journal: true },
    readPreference: 'primary',
    // The driver would otherwise use import(), which fails inside a host application's Jest tests.
    runtimeAdapters: { os },
  };
  return { url: kept.length > 0 ? `${address}?${kept.join('&')}` : address, options, warnings };
}
