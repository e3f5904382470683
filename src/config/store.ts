import { existsSync } from 'node:fs';
import path from 'node:path';
import { badSetting, type SettingReader } from './reader';

export interface StoreConfig {
  mongoUrl: string | undefined;
  dbName: string | undefined;
  dataDir: string;
}

export const MONGO_URL_NAMES = ['MONGO_URL', 'MONGO_URI', 'MONGODB_URI'] as const;

export function readStore(read: SettingReader): StoreConfig {
  const given = MONGO_URL_NAMES.filter((name) => read.text(name));
  const name = given.find((each) => read.isPrefixed(each)) ?? given[0];
  const mongoUrl = name && read.text(name);
  if (name && !/^mongodb(\+srv)?:\/\//.test(mongoUrl ?? '')) {
    throw badSetting(name, 'must start with mongodb:// or mongodb+srv://');
  }
  return { mongoUrl, dbName: read.text('DB_NAME'), dataDir: readDataDir(read) };
}

/** A folder whose name has the quotes in it may already hold the accounts. */
function readDataDir(read: SettingReader): string {
  const meant = path.resolve(read.text('DATA_DIR') ?? 'data');
  const literal = path.resolve(read.raw('DATA_DIR') ?? 'data');
  if (literal === meant || !existsSync(literal)) return meant;
  read.warnings.push(`DATA_DIR has quotes in it, and ${literal} is in use; move it to ${meant}`);
  return literal;
}
