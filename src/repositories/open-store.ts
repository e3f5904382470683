import path from 'node:path';
import type { StoreConfig } from '../config/store';
import type { Inspection } from './inspection';
import type { Store } from './store';

// Each driver loads only when it is used, which keeps the start quick and the memory small.
export async function openStore({ mongoUrl, dbName, dataDir }: StoreConfig): Promise<Store> {
  if (mongoUrl) return (await import('./mongo')).openMongoStore(mongoUrl, dbName);
  return (await import('./sqlite')).openSqliteStore(embeddedFileIn(dataDir));
}

export async function inspectStore({
  mongoUrl,
  dbName,
  dataDir,
}: StoreConfig): Promise<Inspection> {
  if (mongoUrl) return (await import('./mongo/inspect')).inspectMongo(mongoUrl, dbName);
  return (await import('./sqlite/inspect')).inspectSqlite(embeddedFileIn(dataDir));
}

export const embeddedFileIn = (dataDir: string): string => path.join(dataDir, 'galleta.sqlite');
