import { ok, skipped, warning, type Finding } from '../lib/findings';
import { assertKnownFormat, FORMAT_VERSION, type Repositories } from './store';

type Reading = `find${string}` | `list${string}` | 'count';
const READING = /^(find|list|count$)/;

/** The repositories, without any method that writes. */
export type StoreReader = {
  [Name in keyof Repositories]: Pick<Repositories[Name], keyof Repositories[Name] & Reading>;
};

/** What `galleta doctor` finds in a store, without creating, migrating or repairing anything. */
export interface Inspection {
  store: Finding[];
  indexes: Finding[];
  /** Only for a store of the present format. */
  reader?: StoreReader;
  close?: () => unknown;
}

export function readerOf(repositories: Repositories): StoreReader {
  const readers = Object.entries(repositories).map(([name, methods]: [string, object]) => [
    name,
    Object.fromEntries(Object.entries(methods).filter(([method]) => READING.test(method))),
  ]);
  return Object.fromEntries(readers) as StoreReader;
}

/** Version 0 is a store that Galleta has not yet used. A newer one than ours throws. */
export function formatFinding(description: string, version: number): Finding {
  assertKnownFormat(version);
  if (version === FORMAT_VERSION) return ok(`${description}, in format ${version}`);
  if (version === 0) return ok(`${description}, which the first start sets up`);
  return warning(
    `${description} has format ${version}, and the next start migrates it to ${FORMAT_VERSION}. Back it up first`,
  );
}

export const INDEXES_LATER = skipped('The next start makes them');
