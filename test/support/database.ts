// Looks into a lab's private PostgreSQL, as its operator could.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import type { Json } from './json';
import type { Lab } from './lab';

export async function connectToDatabase(lab: Lab): Promise<Client> {
  const folder = join(lab.dataDir, 'postgres');
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const cluster = readdirSync(folder, { withFileTypes: true }).find((entry) => entry.isDirectory())!.name;
  const port = Number(read(join(cluster, 'postmaster.pid')).split('\n')[3]);
  const client = new Client({
    host: '127.0.0.1',
    port,
    user: 'bmsc',
    password: read('password').trim(),
    database: 'postgres',
  });
  await client.connect();
  return client;
}

export async function queryLab(lab: Lab, sql: string, values: unknown[] = []): Promise<Json[]> {
  const client = await connectToDatabase(lab);
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}
