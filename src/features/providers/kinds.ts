import { GitHubProvider } from './github';
import { GoogleProvider } from './google';
import { MicrosoftProvider } from './microsoft';
import { OpenIdProvider } from './openid';
import type { Provider } from './provider';
import type { ProviderConfig } from './settings';

const KINDS = [
  { name: 'google', hosts: /^accounts\.google\.com$/, Kind: GoogleProvider },
  { name: 'github', hosts: /^github\.com$/, Kind: GitHubProvider },
  {
    name: 'microsoft',
    hosts:
      /(^|\.)(microsoftonline\.(com|us|cn)|chinacloudapi\.cn|ciamlogin\.com|(sts|login)\.windows\.net)$/,
    Kind: MicrosoftProvider,
  },
];

/** By the issuer first, so that no name can shed a provider's rules. */
export function providerFor(config: ProviderConfig): Provider {
  const { hostname } = new URL(config.issuer);
  const known =
    KINDS.find(({ hosts }) => hosts.test(hostname)) ??
    KINDS.find(({ name }) => name === config.name);
  return new (known?.Kind ?? OpenIdProvider)(config);
}
