// Inserts rows as one JSON parameter, which is many times cheaper to build and to plan than a list of values.
import type { EntityManager } from 'typeorm';

/** The escapes of what PostgreSQL cannot store, NUL and half a surrogate pair, and of the backslash itself. */
const UNSTORABLE = /\\(?:\\|u(0000|d[89a-f]..))/g;

/** In order. A property that is undefined gives its column the default, which for a nullable one must be null. */
export async function insertMany<Row extends object>(
  db: EntityManager,
  entity: new () => Row,
  rows: Partial<Row>[],
): Promise<void> {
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
  for (const { names, records } of runs) {
    await db.query(
      `INSERT INTO ${tableName} ("${names}") SELECT "${names}" FROM json_populate_recordset(NULL::${tableName}, $1)`,
      [JSON.stringify(records).replace(UNSTORABLE, (escape, code) => (code ? '\ufffd' : escape))],
    );
  }
}
