import type { Services } from '../../container';
import { SetupError } from '../../errors';
import { UserImporter, type Row } from '../../services/accounts/user-importer';
import { Vault } from '../../services/vault';
import { Arrivals, loadLuggage } from '../luggage';
import { OPERATOR } from '../with-services';
import { csvRows } from './csv-rows';
import { jsonRows } from './json-rows';
import { openText } from './open-text';
import { readAccount, type ReadOptions } from './read-account';
import { splitOffShares } from './read-shares';
import { Report } from './report';
import { SameEmail } from './same-email';

export interface ImportOptions extends Omit<ReadOptions, 'vault' | 'hostFields'> {
  dryRun?: boolean;
  encoding?: string;
  repair?: boolean;
}

const BATCH_ROWS = 250;
const PROGRESS_EVERY = 2000;

export async function importUsers(
  services: Services,
  path: string,
  options: ImportOptions,
): Promise<void> {
  const { config, clock, policy, audit, declared } = services;
  const { dryRun = false, repair = false } = options;
  const file = await openText(path, options.encoding);
  if (!file.head.trim()) throw new SetupError(`${path} is empty`);
  const rowsIn = /^\s*[{[]\s*["{\]]/m.test(file.head) ? jsonRows : csvRows;
  const sameEmail = await SameEmail.in(rowsIn(file));
  const reading = { ...options, vault: new Vault(config), hostFields: declared.stored };
  const importer = new UserImporter(services, {
    isDryRun: dryRun,
    repairs: repair,
    actor: OPERATOR,
  });
  const report = new Report(policy.current, dryRun);
  const luggage = await loadLuggage();
  const arrivals = new Arrivals(luggage);
  const batch: Row[] = [];
  let shownAt = performance.now();

  async function addBatch(): Promise<void> {
    for (const outcome of await importer.add(batch.splice(0))) {
      report.add(outcome);
      const { row, result, user } = outcome;
      if ('fields' in row) arrivals.add(row.shares ?? {}, user, result === 'imported');
    }
    if (performance.now() - shownAt < PROGRESS_EVERY) return;
    shownAt = performance.now();
    console.error(`So far: ${report.summary}`);
  }

  try {
    for await (const whole of rowsIn(file)) {
      const [row, shares] = splitOffShares(whole, luggage);
      report.saw(row);
      if (!('skipped' in row)) {
        const account = { ...readAccount(row, reading, clock.now()), shares };
        for (const ready of sameEmail.add(whole, account)) batch.push(ready);
      }
      if (batch.length >= BATCH_ROWS) await addBatch();
    }
    for (const row of sameEmail.rest()) batch.push(row);
    await addBatch();
    for (const summary of await arrivals.unpack(services, { isDryRun: dryRun, repairs: repair })) {
      console.error(summary);
    }
  } finally {
    if (!dryRun && report.counts.imported > 0) {
      await audit.record('users.imported', OPERATOR, undefined, report.counts);
    }
    report.finish();
  }
  if (report.counts.bad > 0) process.exitCode = 1;
}
