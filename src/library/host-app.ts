// What can be seen of the host application, and only once it is running.
import type { Application } from 'express';
import type { Mongoose } from 'mongoose';
import type { IncomingMessage } from 'node:http';
import type { Config } from '../config/config';
import { propertyOf } from '../errors';
import type { Logger } from '../lib/logger';

/** The host's Mongoose, if it has loaded one. Galleta's own connection is never the default one. */
export function hostMongoose(): Mongoose | undefined {
  const loaded = Object.keys(require.cache).filter((file) =>
    /[\\/]mongoose[\\/]index\.js$/.test(file),
  );
  return loaded
    .map((file) => require.cache[file]?.exports as Partial<Mongoose> | undefined)
    .find(
      (mongoose): mongoose is Mongoose =>
        mongoose?.connections?.some(({ readyState }) => readyState) ?? false,
    );
}

/** Gives a function to call with requests. It warns, once, of what does not fit together. */
export function watchHost(
  { web, store }: Config,
  logger: Logger,
): (req: IncomingMessage, mountPath: string) => void {
  let isFirst = true;
  return (req, mountPath) => {
    // From the socket, never from the Host header, which anyone can write.
    if (web.isUrlGuessed && req.socket.localPort) {
      web.publicUrl = `http://localhost:${req.socket.localPort}${mountPath}`;
    }
    if (!isFirst) return;
    isFirst = false;
    if (
      web.isProxyUnknown &&
      (propertyOf(req, 'app') as Application | undefined)?.get('trust proxy')
    ) {
      logger.warn(
        "Your application trusts a proxy, but TRUST_PROXY is not set, so to Galleta everyone has the proxy's address",
      );
    }
    if (!store.mongoUrl && hostMongoose()) {
      logger.warn(
        'Your application has a Mongoose connection, but MONGO_URL is not set, so the accounts are in SQLite',
      );
    }
  };
}
