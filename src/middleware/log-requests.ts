import type { RequestHandler } from 'express';
import type { Logger } from '../lib/logger';

/** Logs the route's pattern and never the URL, whose query can hold a password or a token. */
export function logRequests(logger: Logger, route: string, isProduction: boolean): RequestHandler {
  return (req, res, next) => {
    const startedAt = performance.now();
    res.on('finish', () => {
      const { method } = req;
      const status = res.statusCode;
      // In production a read that went well is only noise, and most requests are such reads.
      const level = isProduction && method === 'GET' && status < 400 ? 'debug' : 'info';
      if (!logger.isLevelEnabled(level)) return;
      const ms = Math.round(performance.now() - startedAt);
      logger[level]({ method, route, status, ms }, `${method} ${route} ${status} ${ms} ms`);
    });
    next();
  };
}
