import { setImmediate as nextTurn } from 'node:timers/promises';
import { OPTIONAL_PROFILE } from '../../dto/declared-fields';
import { foldForSearch } from '../../lib/search';
import type { User } from '../../models/records';
import type { UserFilter, UserRepository } from '../store';
import { whenUnlocked } from './database';
import { whereGiven, type Condition, type Table } from './table';

/** SQLite blocks the process while it reads, so a scan lets requests in after this many rows. */
const ROWS_PER_TURN = 5000;

/** Both sides are compared as JSON text. The name is one word, which the caller has checked. */
function fieldCondition([name, values]: [string, unknown[]]): Condition {
  const stored = OPTIONAL_PROFILE.includes(name)
    ? `json_quote(${name})`
    : `ifnull(extra -> '$."${name}"', 'null')`;
  const texts = values.map((value) => JSON.stringify(value));
  return [`${stored} IN (SELECT value FROM json_each(?))`, JSON.stringify(texts)];
}

const conditionsOf = ({ role, isActive, words = [], where = {} }: UserFilter): Condition[] => [
  ...Object.entries(where).map(fieldCondition),
  ['role = ?', role],
  // Written out, or the index of disabled users would not be used.
  [`isActive = ${Number(Boolean(isActive))} AND ?`, isActive === undefined ? undefined : 1],
  ...words.map((word): Condition => ['instr(searchText, ?)', foldForSearch(word)]),
];

export function userListing(table: Table<User>): Pick<UserRepository, 'list' | 'count'> {
  /** Ranges of ids, newest first, that together hold every user before `beforeId`. */
  async function* slices(beforeId?: string): AsyncGenerator<Condition[]> {
    do {
      const { sql, values } = whereGiven([['id < ?', beforeId]]);
      const query = `SELECT id FROM users ${sql} ORDER BY id DESC LIMIT 1 OFFSET ?`;
      const last = await whenUnlocked(() => table.scalar(query, ...values, ROWS_PER_TURN));
      const fromId = typeof last === 'string' ? last : undefined;
      yield [
        ['id < ?', beforeId],
        ['id >= ?', fromId],
      ];
      beforeId = fromId;
      await nextTurn();
    } while (beforeId);
  }

  return {
    async list({ beforeId, limit, ...filter }) {
      const whole: Condition[] = [['id < ?', beforeId]];
      const found: User[] = [];
      for await (const range of filter.words?.length || filter.where ? slices(beforeId) : [whole]) {
        const { sql, values } = whereGiven([...range, ...conditionsOf(filter)]);
        // The inner query can be answered from an index alone.
        const page = `WHERE id IN (SELECT id FROM users ${sql} ORDER BY id DESC LIMIT ?) ORDER BY id DESC`;
        found.push(
          ...(await whenUnlocked(() => table.select(page, ...values, limit - found.length))),
        );
        if (found.length === limit) break;
      }
      return found;
    },

    async count(filter, upTo = Infinity) {
      let total = 0;
      for await (const range of slices()) {
        const { sql, values } = whereGiven([...range, ...conditionsOf(filter)]);
        const query = `SELECT count(*) FROM users ${sql}`;
        total += Number(await whenUnlocked(() => table.scalar(query, ...values)));
        if (total >= upTo) return upTo;
      }
      return total;
    },
  };
}
