// The database, queues and spool that the roles of a process share, and the Nest application of each role.
import type { RequestListener } from 'node:http';
import { Module, type DynamicModule, type Type } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import type { DataSource } from 'typeorm';
import { Authenticator } from './access/authenticator';
import { AccessGuard } from './access/guard';
import { SignInGate } from './access/sign-in-gate';
import { Environment } from './environment';
import { HealthController } from './http/health.controller';
import { observed } from './http/observed';
import { Outbound } from './http/outbound';
import { ProblemFilter } from './http/problem-filter';
import { RtspBranch } from './http/rtsp-branch';
import { postgresBackend, redisBackend } from './jobs/queue-backend';
import { WakeUps } from './jobs/wake-ups';
import { Workers } from './jobs/workers';
import { Admission } from './limits/admission';
import { onShareOf } from './limits/database-share';
import { Metrics } from './metrics/metrics';
import { measureProcess } from './metrics/process-metrics';
import type { Role } from './settings';
import { Spool } from './spool/spool';
import { openDataSource } from './store/data-source';
import { Journal } from './store/journal';
import { Store } from './store/store';
import { Intercom } from './telemetry/intercom';

@Module({ controllers: [HealthController] })
class PlatformModule {}

@Module({})
class RootModule {}

export interface RunningRole {
  handler: RequestListener;
  rtsp: RtspBranch;
  stop(): Promise<void>;
}

export class Platform {
  readonly store: Store;

  private constructor(
    private readonly environment: Environment,
    private readonly source: DataSource,
    private readonly wakeUps: WakeUps,
    private readonly spool: Spool,
    readonly metrics: Metrics,
    private readonly intercom: Intercom,
  ) {
    this.store = new Store(source, wakeUps, new Journal(environment.log, metrics));
  }

  /** With no Redis URL the queues run on PostgreSQL. */
  static async open(environment: Environment, databaseUrl: string, redisUrl: string | undefined): Promise<Platform> {
    const metrics = new Metrics(environment.log);
    measureProcess(metrics, environment.settings.role);
    const spool = new Spool(environment.settings.spoolDir, environment.settings.spoolReserveBytes);
    await spool.open();
    const source = await openDataSource(databaseUrl, environment.log, Boolean(environment.settings.databaseUrl));
    try {
      const [{ id }] = await source.query<{ id: string }[]>('SELECT id FROM installation');
      const backend = redisUrl ? await redisBackend(redisUrl, `bmsc-${id}`) : postgresBackend(databaseUrl);
      const intercom = new Intercom(databaseUrl, source.manager, environment.log);
      return new Platform(
        environment,
        source,
        new WakeUps(backend, environment.log, metrics),
        spool,
        metrics,
        intercom,
      );
    } catch (error) {
      await source.destroy();
      throw error;
    }
  }

  /** For a process that has the database to itself: whoever held a lease or a claim is gone. */
  async forgetClaims(): Promise<void> {
    await this.source.query(`
      UPDATE bearers SET lease_owner = NULL, lease_until = NULL WHERE lease_owner IS NOT NULL;
      UPDATE sach SET lease_owner = NULL, lease_until = NULL;
      UPDATE delivery_objects SET claim = NULL, work_due_ms = 0 WHERE claim IS NOT NULL;
      UPDATE senders SET running = false;
      DELETE FROM transcoding_nodes;
      UPDATE notifications SET push_due_ms = 0 WHERE push_url IS NOT NULL`);
  }

  async startRole(name: Role, role: Type): Promise<RunningRole> {
    const root: DynamicModule = { module: RootModule, imports: [this.module(), role] };
    const adapter = new ExpressAdapter();
    const options = { logger: false, bodyParser: false, abortOnError: false } as const;
    const app = await NestFactory.create<NestExpressApplication>(root, adapter, options);
    app.disable('x-powered-by');
    app.disable('etag');
    app.useGlobalFilters(new ProblemFilter(this.environment.log));
    await app.init();
    const routes = adapter.getInstance<RequestListener>();
    const asStranger: RequestListener = (request, response) => onShareOf('strangers', () => routes(request, response));
    const handler = observed(asStranger, name, this.environment.log, this.metrics);
    return { handler, rtsp: app.get(RtspBranch), stop: () => app.close() };
  }

  async close(): Promise<void> {
    await Promise.all([this.wakeUps.close(), this.intercom.close()]);
    await this.source.destroy();
  }

  private module(): DynamicModule {
    const shared = [
      { provide: Environment, useValue: this.environment },
      { provide: Store, useValue: this.store },
      { provide: WakeUps, useValue: this.wakeUps },
      { provide: Spool, useValue: this.spool },
      { provide: Metrics, useValue: this.metrics },
      { provide: Intercom, useValue: this.intercom },
      Admission,
      Authenticator,
      SignInGate,
      Outbound,
      RtspBranch,
      Workers,
    ];
    const guard = { provide: APP_GUARD, useClass: AccessGuard };
    const admission = { provide: APP_INTERCEPTOR, useExisting: Admission };
    return { module: PlatformModule, global: true, providers: [...shared, guard, admission], exports: shared };
  }
}
