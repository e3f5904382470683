import { SetupError } from '../../errors';
import { UserImporter, type Outcome, type Row } from '../../services/accounts/user-importer';
import type { Parts } from '../../wiring';
import { printable } from '../output';
import { OPERATOR } from '../with-parts';
import { csvRows } from './csv-rows';
import { jsonRows } from './json-rows';
import { openText } from './open-text';

export interface ImportOptions {
  dryRun?: boolean;
  encoding?: string;
}

const BATCH_ROWS = 250;
const PROGRESS_EVERY = 2000;

export async function importUsers(
  parts: Parts,
  path: string,
  { dryRun = false, encoding }: ImportOptions,
): Promise<void> {
  const file = await openText(path, encoding);
  if (!file.head.trim()) throw new SetupError(`${path} is empty`);
  const rows = /^\s*[{[]\s*["{\]]/m.test(file.head) ? jsonRows(file) : csvRows(file);
  const { store, hasher, passwordRules, clock } = parts;
  const importer = new UserImporter({
    users: store.users,
    hasher,
    passwordRules,
    clock,
    isDryRun: dryRun,
  });
  const counts = { imported: 0, existing: 0, bad: 0 };
  const summary = (): string =>
    `${counts.imported} ${dryRun ? 'would be imported' : 'imported'}, ${counts.existing} already there, ${counts.bad} bad`;
  const undefinedRoles = new Set<string>();
  let shownAt = performance.now();

  function tally(outcome: Outcome): void {
    counts[outcome.result]++;
    if (outcome.result === 'bad') {
      console.error(`Line ${outcome.line}: ${printable(outcome.problem)}`);
    }
    if (outcome.result === 'imported' && !parts.policy.current.hasRole(outcome.role)) {
      undefinedRoles.add(outcome.role);
    }
  }

  try {
    for await (const batch of inBatches(rows)) {
      (await importer.add(batch)).forEach(tally);
      if (performance.now() - shownAt < PROGRESS_EVERY) continue;
      shownAt = performance.now();
      console.error(`So far: ${summary()}`);
    }
  } finally {
    for (const role of [...undefinedRoles].slice(0, 20)) {
      console.error(`The role "${printable(role)}" is not defined, so it has no permissions`);
    }
    if (!dryRun && counts.imported > 0) {
      await parts.audit.record('users.imported', OPERATOR, undefined, counts);
    }
    console.log(summary());
  }
  if (counts.bad > 0) process.exitCode = 1;
}

async function* inBatches(rows: AsyncIterable<Row>): AsyncGenerator<Row[]> {
  let batch: Row[] = [];
  for await (const row of rows) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
