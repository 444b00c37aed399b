// The roles as processes of their own on one PostgreSQL, Redis and spool, each of which a test may stop and start again.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { asVariables } from '@bmsc/testing';
import { startBackends, type Backends } from '../../apps/cli/src/embedded';
import { spawnCli, spawnProgram, type RunningCli } from './cli';
import { cleanEnv, Lab } from './lab';
import { freePort } from './stack';

/** Ports that a process finds again after a restart, as the URLs that it has handed out need. */
export async function fixedPorts() {
  const ports = new Set<number>();
  while (ports.size < 3) ports.add(await freePort());
  const [BMSC_API_PORT, BMSC_INGEST_PORT, BMSC_UNICAST_PORT] = [...ports].map(String);
  return { BMSC_API_PORT, BMSC_INGEST_PORT, BMSC_UNICAST_PORT };
}

class Cluster {
  /** The first api role. */
  readonly lab = new Lab({ BMSC_ROLE: 'api' });
  private readonly folder = mkdtempSync(join(tmpdir(), 'bmsc-cluster-'));
  private readonly roles: RunningCli[] = [];
  private postgres?: Backends;
  private redis?: RunningCli;
  /** A private PostgreSQL takes another port at each start, so the roles reach it through this one. */
  private readonly forwarder = createServer({ noDelay: true }, (socket) => {
    const port = Number(new URL(this.postgres!.databaseUrl).port);
    pipeline(socket, connect({ host: '127.0.0.1', port, noDelay: true }), socket, () => socket.destroy());
  });

  async start() {
    const { env } = this.lab;
    Object.assign(env, await fixedPorts(), { REDIS_URL: `redis://127.0.0.1:${await freePort()}` });
    await Promise.all([this.startRedis(), this.startPostgres()]);
    await this.lab.start();
  }

  async startRole(role: string, more: object = {}) {
    const { ports, env, dataDir } = this.lab;
    const settings = asVariables({ ...ports.settings, 'announcement-lead-ms': 0 });
    const running = spawnCli(['serve', '--data-dir', dataDir], {
      env: { ...cleanEnv(), ...settings, ...env, BMSC_ROLE: role, ...more },
    });
    this.roles.push(running);
    await running.waitFor(/bmsc is ready/);
    return running;
  }

  /** It starts empty. */
  async startRedis() {
    const { port } = new URL(this.lab.env.REDIS_URL);
    this.redis = spawnProgram('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], {
      cwd: this.folder,
    });
    await this.redis.waitFor(/Ready to accept connections/);
  }

  async startPostgres() {
    this.postgres = await startBackends({ dataDir: this.folder, queueBackend: 'postgres' }, console.error);
    const url = new URL(this.lab.env.DATABASE_URL ?? this.postgres.databaseUrl);
    if (!this.lab.env.DATABASE_URL) url.port = String(await freePort());
    await once(this.forwarder.listen(Number(url.port), '127.0.0.1'), 'listening');
    this.lab.env.DATABASE_URL = url.href;
  }

  killRedis() {
    return this.redis?.stop('SIGKILL');
  }

  stopPostgres() {
    this.forwarder.close();
    return this.postgres?.stop();
  }

  /** All but the first api role. */
  stopRoles() {
    return Promise.all(this.roles.splice(0).map((role) => (role.child.kill('SIGCONT'), role.stop())));
  }

  async stop() {
    await this.stopRoles();
    await this.lab.dispose();
    await Promise.all([this.killRedis(), this.stopPostgres()]);
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** A cluster for the tests of one file, which start the roles that they need. */
export function useCluster(): Cluster {
  const cluster = new Cluster();
  beforeAll(() => cluster.start());
  afterEach(async () => {
    await cluster.lab.tidy();
    await cluster.stopRoles();
  });
  afterAll(() => cluster.stop());
  return cluster;
}
