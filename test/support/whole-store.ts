import fs from 'node:fs';
import path from 'node:path';
import { inMongo } from './stores';

/** Every document of every collection, or every byte of the embedded store's files. */
export async function wholeStore(settings): Promise<string> {
  if (!settings.MONGO_URL) {
    const names = fs.readdirSync(settings.DATA_DIR).filter((name) => /\.sqlite(-wal)?$/.test(name));
    return names.map((name) => fs.readFileSync(path.join(settings.DATA_DIR, name), 'utf8')).join();
  }
  return inMongo(settings, async (db) => {
    const collections = await db.collections();
    return JSON.stringify(await Promise.all(collections.map((each) => each.find().toArray())));
  });
}
