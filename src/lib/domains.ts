export function registrableDomainOf(host: string): string | null {
  // Loaded on first use: its list of suffixes is large, and most settings never need it.
  const { getDomain } = module.require('tldts') as typeof import('tldts');
  return getDomain(host, { allowPrivateDomains: true });
}

export const coversHost = (domain: string, hostname: string): boolean =>
  domain === hostname || (hostname.endsWith(`.${domain}`) && registrableDomainOf(domain) !== null);
