import { existsSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';

/** A container's own address is of no use to anyone outside it. */
const isInContainer = (): boolean => ['/.dockerenv', '/run/.containerenv'].some(existsSync);

/** Where others on the network reach a server that listens on `host`, if they can. */
export function networkUrlOf(
  host: string | undefined,
  port: number,
  interfaces = isInContainer() ? {} : networkInterfaces(),
): string | undefined {
  if (!host || ['localhost', '127.0.0.1', '::1'].includes(host)) return undefined;
  const outward = Object.entries(interfaces)
    .filter(([name]) => !/^(docker|br-|veth|virbr|vmnet|vbox|utun|tun)/i.test(name))
    .flatMap(([, addresses]) => addresses ?? [])
    .find(
      ({ family, internal, address }) =>
        family === 'IPv4' && !internal && !address.startsWith('169.254.'),
    );
  const address = host === '0.0.0.0' || host === '::' ? outward?.address : host;
  return address && `http://${isIPv6(address) ? `[${address}]` : address}:${port}`;
}
