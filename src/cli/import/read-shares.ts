import { without } from '../../lib/objects';
import type { Luggage } from '../../services/accounts/luggage';
import type { Shares } from '../luggage';
import { plainHeading } from './headings';
import { parsed, type RawRow } from './source-record';

/** Takes what belongs to the features out of a record, so that it is not kept as an unknown field. */
export function splitOffShares(row: RawRow, kinds: Luggage[]): [RawRow, Shares] {
  if (!('values' in row)) return [row, {}];
  const shares: Shares = {};
  let { values } = row;
  for (const kind of kinds) {
    const heading = Object.keys(values).find(
      (name) => /galleta/i.test(name) && plainHeading(name) === plainHeading(kind.field),
    );
    if (heading === undefined) continue;
    const share = parsed(values[heading]) ?? '';
    values = without(values, [heading]);
    if (share === '') continue;
    const problem = kind.problemWith(share);
    if (problem) return [{ line: row.line, problem: `${kind.field} ${problem}` }, {}];
    shares[kind.field] = share;
  }
  return [{ ...row, values }, shares];
}
