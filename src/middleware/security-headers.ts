import type { RequestHandler } from 'express';
import helmet from 'helmet';
import type { WebConfig } from '../config/web';

const ONE_YEAR = 31_536_000;

/** The few headers that mean something on JSON or a file, kept apart because every request pays for them. */
export function apiHeaders({ cookies }: WebConfig, caching = 'no-store'): RequestHandler {
  return (_req, res, next) => {
    res.setHeader('Cache-Control', caching);
    res.setHeader('X-Content-Type-Options', 'nosniff');
    res.setHeader(
      'Content-Security-Policy',
      "default-src 'none'; base-uri 'none'; frame-ancestors 'none'",
    );
    res.setHeader('Referrer-Policy', 'no-referrer');
    if (cookies.secure) {
      res.setHeader('Strict-Transport-Security', `max-age=${ONE_YEAR}; includeSubDomains`);
    }
    next();
  };
}

/** Pages may load our own scripts and styles, and nothing inline. */
export function pageHeaders({ cookies }: WebConfig): RequestHandler {
  const self = ["'self'"];
  const none = ["'none'"];
  return helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: none,
        scriptSrc: self,
        styleSrc: self,
        imgSrc: [...self, 'data:'],
        connectSrc: self,
        formAction: self,
        objectSrc: none,
        baseUri: none,
        frameAncestors: none,
      },
    },
    strictTransportSecurity: cookies.secure && { maxAge: ONE_YEAR },
    xFrameOptions: { action: 'deny' },
  });
}
