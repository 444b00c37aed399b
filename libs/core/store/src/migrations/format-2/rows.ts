// Rewrites the rows of a table in batches, so that a large one is never held whole.
import type { QueryRunner } from 'typeorm';

const BATCH_ROWS = 1000;

export interface Rewrite<Old> {
  table: string;
  /** The column that orders the rows: a number that is unique and above 0. By default `id`. */
  key?: string;
  /** The columns or expressions that make an `Old`. */
  select: string;
  where?: string;
  /** The type of each column that is written. */
  columns: Record<string, string>;
  /** Gives the values by column. It is called in the order of the keys. */
  convert: (row: Old) => Record<string, unknown>;
}

export async function rewriteRows<Old>(runner: QueryRunner, rewrite: Rewrite<Old>): Promise<void> {
  const { table, key = 'id', select, where = 'true', columns, convert } = rewrite;
  const assignments = Object.keys(columns).map((column) => `${column} = converted.${column}`);
  const types = Object.entries(columns).map(([column, type]) => `${column} ${type}`);
  for (let after = 0; ;) {
    const rows = await runner.manager.query<(Old & { key: number })[]>(
      `SELECT ${key} AS key, ${select} FROM ${table} WHERE ${key} > $1 AND (${where}) ORDER BY 1 LIMIT ${BATCH_ROWS}`,
      [after],
    );
    if (rows.length === 0) return;
    const last = rows[rows.length - 1].key;
    await runner.query(
      `UPDATE ${table} SET ${assignments.join(', ')}
       FROM jsonb_to_recordset($1) AS converted (key bigint, ${types.join(', ')})
       WHERE ${table}.${key} = converted.key AND ${table}.${key} > $2 AND ${table}.${key} <= $3`,
      [JSON.stringify(rows.map((row) => ({ key: row.key, ...convert(row) }))), after, last],
    );
    after = last;
  }
}
