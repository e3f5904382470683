import { OpenIdProvider, type Claims } from './openid';

export class GoogleProvider extends OpenIdProvider {
  /**
   * Google runs the mailboxes of Gmail and of a hosted domain, `hd`. Any other address it
   * verified once, and calls verified still when it has passed to someone else.
   */
  protected override vouchesForEmail(claims: Claims): boolean {
    const { email, hd } = claims;
    const isGmail = typeof email === 'string' && /@(gmail|googlemail)\.com$/i.test(email);
    return super.vouchesForEmail(claims) && (isGmail || (typeof hd === 'string' && hd !== ''));
  }
}
