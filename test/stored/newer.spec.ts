// What is stored carries its version, and what a newer bmsc has stored is refused.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Client } from 'pg';
import { startBackends } from '../../apps/cli/src/embedded';
import { runCli } from '../support/cli';
import { queryLab } from '../support/database';
import { cleanEnv, Lab } from '../support/lab';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();

it.each([
  ['3\r\n', /has format 3, and this bmsc reads up to 2\. It was left untouched/],
  ['', /format is damaged/],
])('writes nothing into a data directory whose format is %j', async (format, message) => {
  const dataDir = dirname(scratch.write('format', format));
  const { code, stderr } = await runCli(['serve', '--data-dir', dataDir], { env: cleanEnv() });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
  expect(readdirSync(dataDir)).toEqual(['format']);
  expect(readFileSync(join(dataDir, 'format'), 'utf8')).toBe(format);
});

/** Every table with its columns and its rows, and each sequence. A row's `xmin` tells even of a write that changed nothing. */
async function databaseIn(dataDir: string) {
  const backends = await startBackends({ dataDir, queueBackend: 'postgres' }, console.error);
  const client = new Client(backends.databaseUrl);
  try {
    await client.connect();
    const rowsOf = async (sql: string) => (await client.query(sql)).rows;
    const tables = await rowsOf(
      `SELECT format('%I.%I', table_schema, table_name) AS name, array_agg(column_name::text ORDER BY ordinal_position) AS columns
       FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
       WHERE table_schema NOT IN ('pg_catalog', 'information_schema') AND table_type = 'BASE TABLE' GROUP BY 1 ORDER BY 1`,
    );
    for (const table of tables) table.rows = await rowsOf(`SELECT xmin, t::text FROM ${table.name} t ORDER BY 2`);
    return { tables, sequences: await rowsOf('SELECT * FROM pg_sequences ORDER BY schemaname, sequencename') };
  } finally {
    await client.end();
    await backends.stop();
  }
}

it('marks a new data directory, and refuses a database that a newer bmsc has migrated, leaving it untouched', async () => {
  const lab = await new Lab().start();
  try {
    expect(readFileSync(join(lab.dataDir, 'format'), 'utf8')).toBe('2\n');
    const session = await lab.pushSession({ 'files-session': { 'carousel-mode': 'back-to-back' } });
    await session.push('kept.txt', 'kept');
    await session.tuner.file('kept.txt');
    await session.tuner.close();
    await queryLab(lab, "INSERT INTO migrations (timestamp, name) VALUES (9000000000000, 'Future9000000000000')");
    await lab.process.stop();
    const before = await databaseIn(lab.dataDir);
    expect(JSON.stringify(before)).toContain('kept.txt');

    await expect(lab.start()).rejects.toThrow(/a newer bmsc has migrated it \(Future9000000000000\)/);
    expect(await lab.process.finished).toMatchObject({ code: 1 });
    expect(await databaseIn(lab.dataDir)).toEqual(before);
  } finally {
    await lab.dispose();
  }
});
