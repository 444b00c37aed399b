// Inserts or updates rows as one JSON parameter, which is many times cheaper to build and to plan than a list of values.
import type { EntityManager } from 'typeorm';

/** The escapes of what PostgreSQL cannot store, NUL and half a surrogate pair, and of the backslash itself. */
const UNSTORABLE = /\\(?:\\|u(0000|d[89a-f]..))/g;

const asParameter = (records: object[]): string =>
  JSON.stringify(records).replace(UNSTORABLE, (escape, code) => (code ? '\ufffd' : escape));

/** In order; gives their ids. A property that is undefined gives its column the default, which for a nullable one must be null. */
export async function insertMany<Row extends object>(
  db: EntityManager,
  entity: new () => Row,
  rows: Partial<Row>[],
): Promise<number[]> {
  const { tableName, columns } = db.dataSource.getMetadata(entity);
  const runs: { names: string; records: object[] }[] = [];
  for (const row of rows) {
    const record: Record<string, unknown> = {};
    for (const { propertyName, databaseName, isNullable } of columns) {
      const value = row[propertyName as keyof Row];
      if (value !== undefined || isNullable) record[databaseName] = value;
    }
    const names = Object.keys(record).join('", "');
    if (runs.at(-1)?.names !== names) runs.push({ names, records: [] });
    runs[runs.length - 1].records.push(record);
  }
  const returning = columns.some(({ databaseName }) => databaseName === 'id') ? 'RETURNING id' : '';
  const ids: number[] = [];
  for (const { names, records } of runs) {
    const inserted = await db.query<{ id: number }[]>(
      `INSERT INTO ${tableName} ("${names}") SELECT "${names}" FROM json_populate_recordset(NULL::${tableName}, $1) ${returning}`,
      [asParameter(records)],
    );
    for (const { id } of inserted) ids.push(id);
  }
  return ids;
}

/** Sets the properties that each row has, in the stored row of its id. */
export async function updateMany<Row extends { id: number }>(
  db: EntityManager,
  entity: new () => Row,
  rows: (Partial<Row> & { id: number })[],
): Promise<void> {
  const { tableName, columns } = db.dataSource.getMetadata(entity);
  const groups = new Map<string, object[]>();
  for (const row of rows) {
    const record: Record<string, unknown> = {};
    for (const { propertyName, databaseName } of columns) {
      const value = row[propertyName as keyof Row];
      if (value !== undefined) record[databaseName] = value;
    }
    const names = Object.keys(record).join();
    if (!groups.get(names)?.push(record)) groups.set(names, [record]);
  }
  for (const [names, records] of groups) {
    const settings = names.split(',').flatMap((name) => (name === 'id' ? [] : `"${name}" = given."${name}"`));
    await db.query(
      `UPDATE ${tableName} SET ${settings.join(', ')}
       FROM json_populate_recordset(NULL::${tableName}, $1) AS given WHERE ${tableName}.id = given.id`,
      [asParameter(records)],
    );
  }
}
