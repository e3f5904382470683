import cors from 'cors';
import type { Request, RequestHandler } from 'express';
import type { WebConfig } from '../config/web';

export const isSafeMethod = ({ method }: Request): boolean =>
  method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

/** Whether a browser sent this for a page that we do not trust. curl sends neither header. */
export function isCrossSite(req: Request, web: WebConfig): boolean {
  const { origin, host, 'sec-fetch-site': site } = req.headers;
  if (origin !== undefined && web.isTrustedOrigin(origin)) return false;
  if (site !== undefined && site !== 'same-origin' && site !== 'none') return true;
  if (origin === undefined) return false;
  // Our own pages, opened under another name than PUBLIC_URL, such as an address on the LAN.
  const isOwnHost = URL.canParse(origin) && new URL(origin).host === host;
  return !isOwnHost || (web.cookies.secure && origin.startsWith('http:'));
}

/** Lets the trusted front ends read replies and send cookies. */
export function allowTrustedOrigins(web: WebConfig): RequestHandler {
  const allow = cors({
    origin: true,
    credentials: true,
    methods: ['GET', 'POST', 'PUT', 'DELETE'],
    exposedHeaders: ['Retry-After'],
    maxAge: 600,
  });
  return (req, res, next) => {
    const { origin } = req.headers;
    if (origin !== undefined && web.isTrustedOrigin(origin)) allow(req, res, next);
    else next();
  };
}
