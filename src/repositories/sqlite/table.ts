import type { StatementSyncInstance as Statement } from '@photostructure/sqlite';
import type { PageQuery } from '../store';
import { inTransaction, type Database } from './database';

type Row = Record<string, unknown>;

/** SQL with one `?`, and the value for it. */
export type Condition = [string, unknown];

interface Columns {
  json?: string[];
  boolean?: string[];
  /** For indexes and conditions only, and left out of the records. */
  hidden?: string[];
}

/** The driver would cut text at a NUL, and "a\0b" would then match "a". As bytes it stays whole. */
const bindable = (value: unknown): unknown =>
  typeof value === 'string' && value.includes('\0') ? Buffer.from(value) : value;

/** The items of a JSON list, each in the form that `bindable` would give it. */
const LISTED = 'SELECT iif(instr(value, char(0)), CAST(value AS BLOB), value) FROM json_each(?)';

/** Moves records in and out of one table. Only names from our own code are put in the SQL. */
export class Table<Entry extends object> {
  private readonly statements = new Map<string, Statement>();

  constructor(
    private readonly db: Database,
    readonly name: string,
    private readonly columns: Columns = {},
  ) {}

  /** Runs a query or a write with RETURNING. */
  query(sql: string, ...values: unknown[]): Entry[] {
    const rows = this.prepare(sql).all(...values.map(bindable)) as Row[];
    return rows.map((row) => this.decode(row));
  }

  /** The first column of the first row, if there is one. */
  scalar(sql: string, ...values: unknown[]): unknown {
    const row = this.prepare(sql).get(...values.map(bindable)) as Row | undefined;
    return Object.values(row ?? {})[0];
  }

  select(clauses: string, ...values: unknown[]): Entry[] {
    return this.query(`SELECT * FROM ${this.name} ${clauses}`, ...values);
  }

  selectOne(clauses: string, ...values: unknown[]): Entry | null {
    return this.select(clauses, ...values)[0] ?? null;
  }

  /** Newest first. */
  selectPage({ beforeId, limit }: PageQuery, ...conditions: Condition[]): Entry[] {
    const { sql, values } = whereGiven([...conditions, ['id < ?', beforeId]]);
    return this.select(`${sql} ORDER BY id DESC LIMIT ?`, ...values, limit);
  }

  selectIn(column: string, values: string[], condition = 'true'): Entry[] {
    return this.select(`WHERE ${column} IN (${LISTED}) AND ${condition}`, JSON.stringify(values));
  }

  /**
   * Gives a fast reader of some fields, by id. SQLite writes all the rows as one JSON text, since
   * the driver takes several times as long to hand them over value by value. A guarded request
   * whose session is not cached is 22% faster for it.
   */
  readerOf<Field extends keyof Entry & string>(
    fields: readonly Field[],
  ): (ids: string[]) => Pick<Entry, Field>[] {
    const { json, boolean } = this.columns;
    const pairs = fields.map((name) => {
      if (json?.includes(name)) return `'${name}', json(${name})`;
      if (boolean?.includes(name)) return `'${name}', json(iif(${name} = 1, 'true', 'false'))`;
      return `'${name}', iif(typeof(${name}) = 'blob', CAST(${name} AS TEXT), ${name})`;
    });
    const sql = `SELECT json_group_array(json_object(${pairs.join()}))
      FROM ${this.name} WHERE id IN (${LISTED})`;
    return (ids) =>
      JSON.parse(String(this.scalar(sql, JSON.stringify(ids)))) as Pick<Entry, Field>[];
  }

  deleteIn(column: string, values: string[]): void {
    this.run(`DELETE FROM ${this.name} WHERE ${column} IN (${LISTED})`, JSON.stringify(values));
  }

  insert(entry: Entry, onConflict: 'ABORT' | 'IGNORE' = 'ABORT'): boolean {
    const { names, values } = this.encode(entry);
    const marks = names.map(() => '?').join();
    const sql = `INSERT OR ${onConflict} INTO ${this.name} (${names.join()}) VALUES (${marks})`;
    return this.run(sql, ...values) > 0;
  }

  /** Skips those that are already stored. */
  readonly insertMany = (entries: Entry[]): void => {
    this.inTransaction(() => entries.map((entry) => this.insert(entry, 'IGNORE')));
  };

  update(changes: Partial<Entry>, where: Partial<Entry>): boolean {
    const set = this.encode(changes);
    const match = this.match(where);
    if (set.names.length === 0) {
      return this.select(`WHERE ${match.sql}`, ...match.values).length > 0;
    }
    const assignments = set.names.map((name) => `${name} = ?`).join();
    const sql = `UPDATE ${this.name} SET ${assignments} WHERE ${match.sql}`;
    return this.run(sql, ...set.values, ...match.values) > 0;
  }

  delete(where: Partial<Entry>): boolean {
    const match = this.match(where);
    return this.run(`DELETE FROM ${this.name} WHERE ${match.sql}`, ...match.values) > 0;
  }

  readonly deleteExpired = (now: number): void => {
    this.run(`DELETE FROM ${this.name} WHERE expiresAt <= ?`, now);
  };

  /** Runs a write and counts the rows it changed. */
  run(sql: string, ...values: unknown[]): number {
    return this.prepare(sql).run(...values.map(bindable)).changes;
  }

  inTransaction<Result>(work: () => Result): Result {
    return inTransaction(this.db, work);
  }

  private match(where: Partial<Entry>): { sql: string; values: unknown[] } {
    const { names, values } = this.encode(where);
    return { sql: names.map((name) => `${name} IS ?`).join(' AND '), values };
  }

  private prepare(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private encode(entry: object): { names: string[]; values: unknown[] } {
    const fields = Object.entries(entry as Row).filter(([, value]) => value !== undefined);
    const values = fields.map(([name, value]) => {
      if (this.columns.json?.includes(name)) return JSON.stringify(value);
      return typeof value === 'boolean' ? Number(value) : value;
    });
    return { names: fields.map(([name]) => name), values };
  }

  private decode(row: Row): Entry {
    const { json, boolean, hidden } = this.columns;
    const entry: Row = {};
    for (const [name, value] of Object.entries(row)) {
      if (json?.includes(name)) entry[name] = JSON.parse(String(value));
      else if (boolean?.includes(name)) entry[name] = value === 1;
      else if (hidden?.includes(name)) continue;
      else {
        entry[name] = ArrayBuffer.isView(value)
          ? new TextDecoder().decode(value as Uint8Array)
          : value;
      }
    }
    return entry as Entry;
  }
}

/** Joins the conditions whose value is given. */
export function whereGiven(conditions: Condition[]): { sql: string; values: unknown[] } {
  const given = conditions.filter(([, value]) => value !== undefined);
  return {
    sql: `WHERE ${given.map(([condition]) => condition).join(' AND ') || 'true'}`,
    values: given.map(([, value]) => value),
  };
}
