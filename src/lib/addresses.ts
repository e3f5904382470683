import ipaddr from 'ipaddr.js';
import { isIP } from 'node:net';

/** One spelling of an address, however a proxy wrote it. Undefined if the text holds none. */
export function plainAddress(written: string): string | undefined {
  const text = written.replace(/^for=|"|%[\w.-]+/gi, '');
  const inBrackets = /^\[(.*)\](:\d+)?$/.exec(text)?.[1];
  // A port would make each connection a new address.
  const address = [inBrackets ?? text, text.replace(/:\d+$/, '')].find((form) => isIP(form));
  return address && ipaddr.process(address).toString();
}

/** One IPv6 customer has a whole range of addresses, which must count as one. */
export function networkOf(address: string): string {
  if (!ipaddr.IPv6.isValid(address)) return address;
  return ipaddr.IPv6.parse(address).toByteArray().slice(0, 7).join('.');
}

export function isLoopback(hostname: string): boolean {
  const address = plainAddress(hostname);
  return address ? ipaddr.parse(address).range() === 'loopback' : /^localhost$/i.test(hostname);
}
