// A product may keep one row for each sign-in method: Google on one line, the password on another.
import { keyOf } from '../../lib/text';
import { SourceRecord } from './source-record';
import type { AccountRow, RawRow, Row } from './types';

const emailKeyOf = (row: RawRow): string =>
  'values' in row ? keyOf('email', new SourceRecord(row.values).text('email')) : '';

/** Holds back the rows for one email until the last of them, so that their order does not matter. */
export class SameEmail {
  private readonly held = new Map<string, Row[]>();

  private constructor(private readonly counts: Map<string, number>) {}

  static async in(rows: AsyncIterable<RawRow>): Promise<SameEmail> {
    const counts = new Map<string, number>();
    for await (const row of rows) {
      const key = emailKeyOf(row);
      if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return new SameEmail(counts);
  }

  /** The rows that are ready, now that this one has been read. */
  add(source: RawRow, row: Row): Row[] {
    const key = emailKeyOf(source);
    const rows = this.held.get(key) ?? [];
    rows.push(row);
    if (rows.length < (this.counts.get(key) ?? 0)) {
      this.held.set(key, rows);
      return [];
    }
    this.held.delete(key);
    return rows.length > 1 ? merge(rows) : rows;
  }

  /** Empty, unless the file was changed while it was read. */
  rest(): Row[] {
    const problem = 'the file changed during the import; run it again';
    return [...this.held.values()].flat().map(({ line }) => ({ line, problem }));
  }
}

const hasPassword = ({ password }: AccountRow): boolean =>
  (password.hash ?? password.plain) !== undefined;
const isVerified = ({ fields }: AccountRow): boolean =>
  fields.emailVerified === true && fields.emailClaimed === true;
const hasCredentials = ({ credentials }: AccountRow): boolean =>
  Object.keys(credentials).length > 0;
const rankOf = (row: AccountRow): number =>
  4 * Number(hasPassword(row)) + 2 * Number(isVerified(row)) + Number(hasCredentials(row));

/**
 * One row is the account. The others may be other people, as anyone can register an address that
 * is not theirs, so they add a ban or a factor, and never a role, a verification or a credential.
 */
function merge(rows: Row[]): Row[] {
  const allBad = (problem: string): Row[] =>
    rows.map((row) => ('problem' in row ? row : { line: row.line, problem }));
  // Once the rest were in, a second run would pass over the mended row.
  const broken = rows.find((row) => 'problem' in row);
  if (broken) return allBad(`waits for line ${broken.line}, which has the same email and is bad`);

  const accounts = rows.filter((row) => 'fields' in row);
  const main = accounts.reduce((best, row) => (rankOf(row) > rankOf(best) ? row : best));
  const others = accounts.filter((row) => row !== main);
  const [withFactor, ...more] = accounts.filter(hasCredentials);
  const canMove = (row: AccountRow): boolean =>
    !hasPassword(row) && Object.keys(row.credentials).join() === 'totp';
  if (withFactor && (more.length > 0 || (withFactor !== main && !canMove(withFactor)))) {
    return allBad(
      `rows with the same email cannot be merged without losing the factor on line ${(more[0] ?? withFactor).line}; keep one of them`,
    );
  }

  const merged = others.filter((row) => !hasPassword(row));
  const samePerson = isVerified(main) ? merged.filter(isVerified) : [];
  const named = [main, ...samePerson].find(({ fields }) => fields.first_name) ?? main;
  const barred = accounts.find(({ fields }) => fields.isActive === false);
  const account: AccountRow = {
    ...main,
    fields: {
      ...main.fields,
      first_name: named.fields.first_name,
      last_name: named.fields.last_name ?? main.fields.last_name,
      isActive: !barred,
    },
    extra: Object.fromEntries([...samePerson, main].flatMap(({ extra }) => Object.entries(extra))),
    credentials: withFactor?.credentials ?? {},
    notes: [
      ...main.notes,
      ...(barred && main.fields.isActive ? ['disabled, as in another row with this email'] : []),
      ...(withFactor && withFactor !== main ? ['has the TOTP of another row with this email'] : []),
    ],
    mergedLines: merged.map(({ line }) => line),
  };
  const problem = `the same email as line ${main.line}`;
  return [account, ...others.filter(hasPassword).map(({ line }) => ({ line, problem }))];
}
