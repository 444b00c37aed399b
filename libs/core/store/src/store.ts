// The database. PostgreSQL is the truth: a change commits first, and wakes the workers after.
import { Problem } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { Pool } from 'pg';
import type { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { openDataSource } from './data-source';
import type { ObjectRow, SessionRow } from './entities';
import { IdlePoller } from './idle-poller';
import type { Journal } from './journal';
import { PgPubSub } from './pg-pub-sub';
import { Repositories } from './repositories';
import { showWorkBegun } from './repositories/objects';
import { SessionBusy, SessionLines } from './session-lines';
import { UnitOfWork, Overtaken } from './unit-of-work';
import type { Waker } from './waker';

const DEADLOCK_DETECTED = '40P01';
const MAX_ATTEMPTS = 4;
/** Each time another change has got through, so a crowd that wants the same needs many. */
const MAX_ATTEMPTS_OVERTAKEN = 50;

const crowdedOut = (): Problem =>
  new Problem(503, 'Other requests kept taking what this one needs; try again.', [], { 'Retry-After': '1' });

/** Its own repositories are for reads, and for single statements that nobody has to hear of. */
export class Store extends Repositories {
  readonly idlePoller: IdlePoller;
  private readonly lines = new SessionLines();

  private constructor(
    private readonly source: DataSource,
    readonly wakeUps: Waker,
    readonly pubSub: PgPubSub,
    private readonly journal: Journal,
  ) {
    super(source.manager);
    this.idlePoller = new IdlePoller((source.driver as PostgresDriver).master as Pool);
  }

  static async open(
    url: string,
    { log, settings }: Environment,
    journal: Journal,
    openWakeUps: (installationId: string) => Promise<Waker>,
  ): Promise<Store> {
    const source = await openDataSource(url, log, Boolean(settings.databaseUrl));
    try {
      const { id } = await new Repositories(source.manager).installation.get();
      return new Store(source, await openWakeUps(id), new PgPubSub(url, source.manager, log), journal);
    } catch (error) {
      await source.destroy();
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.wakeUps.close(), this.pubSub.close()]);
    await this.source.destroy();
  }

  /** Resolves when the database has answered. */
  async ping(): Promise<void> {
    await this.db.query('SELECT 1');
  }

  /** For several reads that must see one moment. */
  read<Result>(read: (db: Repositories) => Promise<Result>): Promise<Result> {
    return this.source.transaction('REPEATABLE READ', (manager) => read(new Repositories(manager)));
  }

  showWorkBegun(session: SessionRow, object: ObjectRow, type: 'fetch-started' | 'preparation-started'): Promise<void> {
    return showWorkBegun(this.db, session, object, type);
  }

  /** `work` runs again if it was the victim of a deadlock, was overtaken, or found its session busy for long. */
  async change<Result>(work: (change: UnitOfWork) => Promise<Result>): Promise<Result> {
    for (let deadlocks = 0, overtaken = 0; ;) {
      try {
        const [result, change] = await this.source.transaction(async (manager) => {
          const change = new UnitOfWork(manager, this.lines);
          const result = await work(change);
          await change.finish();
          return [result, change] as const;
        });
        change.topics.forEach((topic) => this.wakeUps.wake(topic));
        change.sessionsToAir.forEach((id) => this.wakeUps.air(id));
        change.journal.forEach((entry) => this.journal.record(entry));
        return result;
      } catch (error) {
        if (error instanceof SessionBusy) await error.moved;
        else if (error instanceof Overtaken) {
          if (++overtaken === MAX_ATTEMPTS_OVERTAKEN) throw crowdedOut();
        } else if ((error as { code?: string }).code !== DEADLOCK_DETECTED || ++deadlocks === MAX_ATTEMPTS) throw error;
      }
    }
  }
}
