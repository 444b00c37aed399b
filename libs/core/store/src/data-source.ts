// Connects to PostgreSQL and brings its tables up to date.
import { describeError, type Log } from '@bmsc/runtime';
import pg from 'pg';
import { DataSource, DefaultNamingStrategy, MigrationExecutor } from 'typeorm';
import { SharedPool } from './database-share';
import * as entities from './entities';
import { LOCK_SPACES } from './locks';
import { AnnouncedAt1797869034791 } from './migrations/announced-at';
import { Announcement1797866864239 } from './migrations/announcement';
import { Authorizations1797878236601 } from './migrations/authorizations';
import { Console1797877880177 } from './migrations/console';
import { DistributionSessions1797870219736 } from './migrations/distribution-sessions';
import { FileIndexes1798143300000 } from './migrations/file-indexes';
import { FormatTwo1798880000000 } from './migrations/format-2/migration';
import { LabHosts1797866803631 } from './migrations/lab-hosts';
import { MbsAnnouncement1797870400000 } from './migrations/mbs-announcement';
import { OnDemand1797877916527 } from './migrations/on-demand';
import { PacketSessions1797867995958 } from './migrations/packet-sessions';
import { Presentations1797868479985 } from './migrations/presentations';
import { Provisioning1797811200001 } from './migrations/provisioning';
import { Repair1797867900000 } from './migrations/repair';
import { Reports1797868400000 } from './migrations/reports';
import { Senders1798141500000 } from './migrations/senders';
import { Transcoding1797878100000 } from './migrations/transcoding';
import { WATCHFUL } from './outage';

const MIGRATIONS = [
  Provisioning1797811200001,
  LabHosts1797866803631,
  Announcement1797866864239,
  Repair1797867900000,
  PacketSessions1797867995958,
  Reports1797868400000,
  AnnouncedAt1797869034791,
  Presentations1797868479985,
  DistributionSessions1797870219736,
  MbsAnnouncement1797870400000,
  Console1797877880177,
  OnDemand1797877916527,
  Authorizations1797878236601,
  Transcoding1797878100000,
  Senders1798141500000,
  FileIndexes1798143300000,
  FormatTwo1798880000000,
];

/** A process that is silent this long inside a transaction loses its locks, before its leases and claims lapse. */
const FROZEN_MS = 7000;

class SnakeCaseColumns extends DefaultNamingStrategy {
  override columnName(property: string): string {
    return property.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

async function refuseNewer(source: DataSource): Promise<void> {
  const known = MIGRATIONS.map(({ name }) => name);
  const executed = await new MigrationExecutor(source).getExecutedMigrations();
  const newer = executed.find(({ name }) => !known.includes(name));
  if (!newer) return;
  throw new Error(`Cannot use the database: a newer bmsc has migrated it (${newer.name}). Use that version here too.`);
}

/** `isShared` says that other processes may use the database too. */
export async function openDataSource(url: string, log: Log, isShared: boolean): Promise<DataSource> {
  const source: DataSource = new DataSource({
    type: 'postgres',
    driver: { ...pg, Pool: SharedPool },
    url,
    applicationName: 'bmsc',
    entities: Object.values(entities),
    migrations: MIGRATIONS,
    namingStrategy: new SnakeCaseColumns(),
    parseInt8: true,
    installExtensions: false,
    poolSize: 20,
    // Signing in is costly, so a connection outlasts the gaps between periodic passes.
    extra: {
      ...WATCHFUL,
      idleTimeoutMillis: 120_000,
      idle_in_transaction_session_timeout: isShared ? FROZEN_MS : undefined,
    },
    poolErrorHandler: (error: Error): void => {
      // Connections that are closing may hear a private server stop.
      if (source.isInitialized) log.warn(`A database connection was lost: ${error.message}`);
    },
  });
  try {
    await source.initialize();
  } catch (error) {
    throw new Error(`Cannot connect to PostgreSQL (database-url): ${describeError(error)}`, { cause: error });
  }
  try {
    // Roles that start together take turns. The lock's transaction holds a connection of its own.
    await source.transaction(async (manager) => {
      await manager.query('SET LOCAL idle_in_transaction_session_timeout = 0');
      await manager.query('SELECT pg_advisory_xact_lock($1, 0)', [LOCK_SPACES.migration]);
      await refuseNewer(source);
      await source.runMigrations({ transaction: 'each' });
    });
    return source;
  } catch (error) {
    await source.destroy();
    throw error;
  }
}
