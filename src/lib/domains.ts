import { getDomain } from 'tldts';

export const registrableDomainOf = (host: string): string | null =>
  getDomain(host, { allowPrivateDomains: true });

export const coversHost = (domain: string, hostname: string): boolean =>
  domain === hostname || (hostname.endsWith(`.${domain}`) && registrableDomainOf(domain) !== null);
