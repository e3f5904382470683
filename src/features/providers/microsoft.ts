import jwt from 'jsonwebtoken';
import { propertyOf } from '../../errors';
import { isTrue, OpenIdProvider, type Claims } from './openid';

/** Microsoft Entra, where one address serves every tenant and each has an issuer of its own. */
export class MicrosoftProvider extends OpenIdProvider {
  /** A tenant's administrator can write any address into `email`. This claim says that its domain is proved. */
  protected override readonly proofClaim = 'xms_edov';

  /** The token must bear the issuer of the very tenant that it names. Its signature is checked later. */
  protected override issuerBehind = async (template: string, reply: Response): Promise<string> => {
    const idToken = propertyOf(await reply.json(), 'id_token');
    const tenant = typeof idToken === 'string' ? propertyOf(jwt.decode(idToken), 'tid') : undefined;
    const isTenant = typeof tenant === 'string' && /^[\da-f-]{36}$/.test(tenant);
    return isTenant ? template.replace('{tenantid}', tenant) : template;
  };

  /** It answers for `common` with a template, and for a tenant's domain with that tenant's id. */
  protected override isOwnIssuer(issuer: string): boolean {
    return new URL(issuer).origin === new URL(this.config.issuer).origin;
  }

  protected override vouchesForEmail({ xms_edov }: Claims): boolean {
    return isTrue(xms_edov) || xms_edov === '1';
  }
}
