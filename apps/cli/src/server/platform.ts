// The database, queues and spool that the roles of a process share, and the Nest application of each role.
import type { RequestListener } from 'node:http';
import {
  AccessGuard,
  Admission,
  Authenticator,
  HealthController,
  observed,
  Outbound,
  ProblemFilter,
  RtspBranch,
  SignInGate,
} from '@bmsc/http';
import { postgresBackend, redisBackend, WakeUps, Workers } from '@bmsc/jobs';
import { Environment, measureProcess, Metrics, type Role } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { PgPubSub, Journal, onShareOf, Store } from '@bmsc/store';
import { Module, type DynamicModule, type Type } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';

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
  private constructor(
    private readonly environment: Environment,
    readonly store: Store,
    private readonly spool: Spool,
    readonly metrics: Metrics,
  ) {}

  /** With no Redis URL the queues run on PostgreSQL. */
  static async open(environment: Environment, databaseUrl: string, redisUrl: string | undefined): Promise<Platform> {
    const metrics = new Metrics(environment.log);
    measureProcess(metrics, environment.settings.role);
    const spool = new Spool(environment.settings.spoolDir, environment.settings.spoolReserveBytes);
    await spool.open();
    const store = await Store.open(databaseUrl, environment, new Journal(environment.log, metrics), async (id) => {
      const backend = redisUrl ? await redisBackend(redisUrl, `bmsc-${id}`) : postgresBackend(databaseUrl);
      return new WakeUps(backend, environment.log, metrics);
    });
    return new Platform(environment, store, spool, metrics);
  }

  /** For a process that has the database to itself: whoever held a lease or a claim is gone. */
  async forgetClaims(): Promise<void> {
    await this.store.installation.forgetClaims();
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

  close(): Promise<void> {
    return this.store.close();
  }

  private module(): DynamicModule {
    const shared = [
      { provide: Environment, useValue: this.environment },
      { provide: Store, useValue: this.store },
      { provide: WakeUps, useValue: this.store.wakeUps },
      { provide: Spool, useValue: this.spool },
      { provide: Metrics, useValue: this.metrics },
      { provide: PgPubSub, useValue: this.store.pubSub },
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
