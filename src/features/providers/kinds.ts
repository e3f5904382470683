import jwt from 'jsonwebtoken';
import { propertyOf } from '../../errors';
import { GitHubProvider } from './github';
import { isTrue, OpenIdProvider, type Claims } from './openid';
import type { Provider } from './provider';
import type { ProviderConfig } from './settings';

class GoogleProvider extends OpenIdProvider {
  /**
   * Google runs the mailboxes of Gmail and of a hosted domain, `hd`. Any other address it
   * verified once, and calls verified still when it has passed to someone else.
   */
  protected override isEmailVerified(claims: Claims): boolean {
    const { email, hd } = claims;
    const isGmail = typeof email === 'string' && /@(gmail|googlemail)\.com$/i.test(email);
    return super.isEmailVerified(claims) && (isGmail || (typeof hd === 'string' && hd !== ''));
  }
}

/** Microsoft Entra, where one address serves every tenant and each has an issuer of its own. */
class MicrosoftProvider extends OpenIdProvider {
  /** A tenant's administrator can write any address into `email`. This claim says that its domain is proved. */
  protected override readonly emailVerifiedClaim = 'xms_edov';

  /** The token must bear the issuer of the very tenant that it names. Its signature is checked later. */
  protected override resolveIssuer = async (template: string, reply: Response): Promise<string> => {
    const idToken = propertyOf(await reply.json(), 'id_token');
    const tenant = typeof idToken === 'string' ? propertyOf(jwt.decode(idToken), 'tid') : undefined;
    const isTenant = typeof tenant === 'string' && /^[\da-f-]{36}$/.test(tenant);
    return isTenant ? template.replace('{tenantid}', tenant) : template;
  };

  /** It answers for `common` with a template, and for a tenant's domain with that tenant's id. */
  protected override isOwnIssuer(issuer: string): boolean {
    return new URL(issuer).origin === new URL(this.config.issuer).origin;
  }

  protected override isEmailVerified({ xms_edov }: Claims): boolean {
    return isTrue(xms_edov) || xms_edov === '1';
  }
}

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
