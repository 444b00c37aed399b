// Measures what could grow: each role's process, through Linux's /proc, and the stores.
import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { Client, escapeIdentifier } from 'pg';
import type { Series, Unit } from './growth';
import type { Roles } from './roles';

const EVERY_MS = 5000;
/** Each start of the api role makes a sign-in link, whose 15 minutes no setting shortens. Only expired ones count. */
const COUNTED: Partial<Record<string, string>> = { console_links: 'expires_ms < 1000 * extract(epoch FROM now())' };

type Reading = [name: string, unit: Unit, value: number];

export class Sampler {
  readonly ofProcesses: Series[] = [];
  readonly ofStores: Series[] = [];

  static async open(roles: Roles): Promise<Sampler> {
    const { databaseUrl, redisUrl } = roles.backends ?? {};
    const database = new Client(databaseUrl);
    await database.connect();
    return new Sampler(roles, database, redisUrl ? new Redis(redisUrl) : undefined);
  }

  private constructor(
    private readonly roles: Roles,
    private readonly database: Client,
    private readonly redis: Redis | undefined,
  ) {}

  async sampleUntil(endMs: number): Promise<void> {
    for (; Date.now() < endMs; await sleep(EVERY_MS)) {
      this.note(this.ofProcesses, this.readProcesses());
      this.note(this.ofStores, [...(await this.readTables()), ...this.readSpool(), ...(await this.readRedis())]);
    }
  }

  async close(): Promise<void> {
    this.redis?.disconnect();
    await this.database.end();
  }

  private note(all: Series[], readings: Reading[]): void {
    const atMs = Date.now();
    for (const [name, unit, value] of readings) {
      const series = all.find((one) => one.name === name && one.unit === unit);
      if (series) series.samples.push({ atMs, value });
      else all.push({ name, unit, samples: [{ atMs, value }] });
    }
    const lines = readings.map((reading) => `${[atMs, ...reading].join('\t')}\n`);
    appendFileSync(join(this.roles.folder, 'samples.tsv'), lines.join(''));
  }

  /** A child stays in /proc until our event loop has seen it end. */
  private readProcesses(): Reading[] {
    return [...this.roles.running].flatMap(([role, { child, output }]) => {
      const residentKib = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1];
      const heapBytes = /(\d+)\n$/.exec(output.stdout.slice(output.stdout.lastIndexOf('Live heap: ')))?.[1];
      const readings: Reading[] = [
        [role, 'MB resident', (Number(residentKib) * 1024) / 1e6],
        [role, 'MB of live heap', Number(heapBytes) / 1e6],
        [role, 'descriptors', readdirSync(`/proc/${child.pid}/fd`).length],
      ];
      return readings.filter(([, , value]) => !Number.isNaN(value));
    });
  }

  private async readTables(): Promise<Reading[]> {
    const { rows: tables } = await this.database.query<{ schemaname: string; relname: string }>(
      'SELECT schemaname, relname FROM pg_stat_user_tables ORDER BY relname',
    );
    const counts = tables.map(
      ({ schemaname, relname }) =>
        `(SELECT count(*)::int FROM ${escapeIdentifier(schemaname)}.${escapeIdentifier(relname)}
          WHERE ${COUNTED[relname] ?? 'true'})`,
    );
    const { rows } = await this.database.query<number[]>({ text: `SELECT ${counts.join(', ')}`, rowMode: 'array' });
    return tables.map(({ relname }, index) => [relname, 'rows', rows[0][index]]);
  }

  private readSpool(): Reading[] {
    const spool = join(this.roles.dataDir, 'spool');
    const files = readdirSync(spool, { recursive: true, encoding: 'utf8' })
      .flatMap((name) => statSync(join(spool, name), { throwIfNoEntry: false }) ?? [])
      .filter((entry) => entry.isFile());
    return [
      ['spool', 'MB on disk', files.reduce((sum, { size }) => sum + size, 0) / 1e6],
      ['spool', 'files', files.length],
    ];
  }

  private async readRedis(): Promise<Reading[]> {
    return this.redis ? [['Redis', 'keys', await this.redis.dbsize()]] : [];
  }
}
