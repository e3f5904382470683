import { SetupError } from '../../errors';
import type { Parts } from '../../parts';
import { UserImporter, type Row } from '../../services/accounts/user-importer';
import { OPERATOR } from '../with-parts';
import { csvRows } from './csv-rows';
import { jsonRows } from './json-rows';
import { openText } from './open-text';
import { readAccount, type ReadOptions } from './read-account';
import { Report } from './report';

export interface ImportOptions extends Omit<ReadOptions, 'vault'> {
  dryRun?: boolean;
  encoding?: string;
  repair?: boolean;
}

const BATCH_ROWS = 250;
const PROGRESS_EVERY = 2000;

export async function importUsers(
  parts: Parts,
  path: string,
  options: ImportOptions,
): Promise<void> {
  const { store, clock, policy, audit } = parts;
  const { hasher, passwordRules } = parts.signingIn;
  const { writer } = parts.people;
  const { dryRun = false, repair = false } = options;
  const file = await openText(path, options.encoding);
  if (!file.head.trim()) throw new SetupError(`${path} is empty`);
  const rows = /^\s*[{[]\s*["{\]]/m.test(file.head) ? jsonRows(file) : csvRows(file);
  const importer = new UserImporter(
    { users: store.users, writer, hasher, passwordRules, clock },
    { isDryRun: dryRun, repairs: repair, actor: OPERATOR },
  );
  const report = new Report(policy.current, dryRun);
  const batch: Row[] = [];
  let shownAt = performance.now();

  async function addBatch(): Promise<void> {
    for (const outcome of await importer.add(batch.splice(0))) report.add(outcome);
    if (performance.now() - shownAt < PROGRESS_EVERY) return;
    shownAt = performance.now();
    console.error(`So far: ${report.summary}`);
  }

  try {
    for await (const row of rows) {
      report.saw(row);
      if (!('skipped' in row)) {
        batch.push(readAccount(row, { ...options, vault: parts.vault }, clock.now()));
      }
      if (batch.length === BATCH_ROWS) await addBatch();
    }
    await addBatch();
  } finally {
    if (!dryRun && report.counts.imported > 0) {
      await audit.record('users.imported', OPERATOR, undefined, report.counts);
    }
    report.finish();
  }
  if (report.counts.bad > 0) process.exitCode = 1;
}
