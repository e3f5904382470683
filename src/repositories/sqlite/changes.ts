import type { Immediate } from '../outages';
import { CHANGES_KEPT, type ChangeRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

const LATEST = '(SELECT max(position) FROM changes)';

export function sqliteChanges(db: Database): Immediate<ChangeRepository> {
  const table = new Table<{ position: number; change: string }>(db, 'changes');
  const readTime = db.prepare("SELECT round(unixepoch('subsec') * 1000) AS now");
  return {
    append(...changes) {
      table.inTransaction(() => {
        for (const change of changes) table.run('INSERT INTO changes (change) VALUES (?)', change);
        table.run(`DELETE FROM changes WHERE position <= ${LATEST} - ?`, CHANGES_KEPT);
      });
    },
    readAfter(position) {
      // The latest row always comes along, to tell the position.
      const rows = table.select(
        `WHERE position >= min(?, ${LATEST}) ORDER BY position`,
        position + 1,
      );
      return {
        position: rows.at(-1)?.position ?? 0,
        changes: rows.filter((row) => row.position > position).map((row) => row.change),
        storeTime: (readTime.get() as { now: number }).now,
      };
    },
  };
}
