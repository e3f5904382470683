import type { Config } from '../../config/config';
import type { Check } from '../../feature';
import { isLoopback } from '../../lib/addresses';
import { ok, warning } from '../../lib/findings';

/** What a start lets pass, and a browser may not. What cannot work at all is a bad setting. */
function warningsAbout({ web, mail, isProduction }: Config): string[] {
  const { protocol, hostname } = new URL(web.publicUrl);
  const isLocal = isLoopback(hostname);
  const warnings = web.foreignOrigins.map((origin) =>
    web.cookies.sameSite === 'none'
      ? `${origin} is another site than PUBLIC_URL, so browsers that block third-party cookies cannot sign in there. Put both under one domain`
      : `CORS_ORIGINS lists ${origin}, which is another site than ${web.publicUrl}, so browsers send it no cookies. Use one host name and scheme for both`,
  );
  if (protocol === 'http:' && !isLocal) {
    warnings.push(
      'PUBLIC_URL is plain http, so passwords and cookies travel in clear. Serve it over https',
    );
  }
  if (isProduction && isLocal) {
    warnings.push(
      'PUBLIC_URL names this machine, and so do the links in mail. Set it to the address that users open',
    );
  }
  if (protocol === 'https:' && web.isProxyUnknown) {
    warnings.push(
      "PUBLIC_URL is https and TRUST_PROXY is not set. Behind a proxy, everyone has the proxy's address and shares its limits; set TRUST_PROXY",
    );
  }
  const pages = Object.values(mail.pages).flatMap((page) => (page ? new URL(page).origin : []));
  for (const origin of new Set(pages)) {
    if (!web.isTrustedOrigin(origin)) {
      warnings.push(
        `Mailed links lead to ${origin}, whose pages may not call Galleta. Add it to CORS_ORIGINS`,
      );
    }
  }
  return warnings;
}

export const addressCheck: Check = {
  subject: 'Address',
  needs: /^(PUBLIC_URL|CORS_|COOKIE_|TRUST_PROXY)/,
  run({ config }) {
    const warnings = warningsAbout(config);
    if (warnings.length > 0) return warnings.map(warning);
    const { isUrlGuessed, publicUrl } = config.web;
    if (isUrlGuessed) return [ok('PUBLIC_URL is not set, which will do on this machine')];
    return [ok(`${publicUrl} fits the cookie and CORS rules`)];
  },
};
