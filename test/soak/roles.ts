// One process for each role, on a private PostgreSQL and Redis, to be killed and started again.
import { appendFileSync, chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asVariables, BMSC, claimPorts, cleanEnv, type RunningProgram, spawnProgram } from '@bmsc/testing';
import { type Endpoint, parseEndpoint } from '@bmsc/udp';
import { connectToLab, readLabFile, type XmbClient } from '@bmsc/xmb-client';
import { type Backends, startBackends } from '../../apps/cli/src/embedded';
import { fixedPorts } from '../support/cluster';

export const ROLES = ['api', 'ingest', 'sender', 'unicast'] as const;
export type Role = (typeof ROLES)[number];

/** Short enough for a steady state within minutes, and long enough to outlast a restart. */
const SETTINGS = {
  'segment-retention-seconds': 60,
  'repair-window-seconds': 60,
  'repair-period-seconds': 2,
  'announcement-validity-seconds': 120,
  // Under loss a client needs several cycles of the announcement.
  'announcement-lead-ms': 8000,
  'notification-limit': 20,
  'report-limit': 5,
};

export class Roles {
  readonly folder = mkdtempSync(join(tmpdir(), 'bmsc-soak-'));
  readonly dataDir = join(this.folder, 'data');
  readonly running = new Map<Role, RunningProgram>();
  backends?: Backends;
  private onCrash!: (error: Error) => void;
  /** Rejects when a process ends that was not killed. */
  readonly crash = new Promise<never>((_, fail) => (this.onCrash = fail));
  private readonly ports = claimPorts();
  private env: NodeJS.ProcessEnv = {};
  private isStopped = false;

  async start(): Promise<{ xmb: XmbClient; sach: Endpoint }> {
    // For root, PostgreSQL runs as another user.
    chmodSync(this.folder, 0o711);
    this.backends = await startBackends({ dataDir: join(this.folder, 'stores'), queueBackend: 'auto' }, this.onCrash);
    console.log(`Queues: ${this.backends.queues}`);
    this.env = {
      ...cleanEnv(),
      ...asVariables({ ...this.ports.settings, ...SETTINGS }),
      ...(await fixedPorts()),
      DATABASE_URL: this.backends.databaseUrl,
      REDIS_URL: this.backends.redisUrl,
    };
    await Promise.all(ROLES.map((role) => this.startRole(role)));
    const lab = await readLabFile(this.dataDir);
    return { xmb: (await connectToLab(lab)).xmb, sach: parseEndpoint(lab.sach) };
  }

  async startRole(role: Role): Promise<void> {
    if (this.isStopped) throw new Error('The run has ended.');
    const probe = ['--require', join(__dirname, 'heap-probe.js')];
    const args = [...probe, BMSC, 'serve', '--role', role, '--data-dir', this.dataDir];
    const program = spawnProgram(process.execPath, args, { env: this.env });
    this.running.set(role, program);
    program.child.stderr?.on('data', (text: string) => appendFileSync(join(this.folder, `${role}.log`), text));
    void program.finished.then(({ code, signal, stderr }) => {
      if (this.running.get(role) !== program) return;
      this.onCrash(new Error(`The ${role} role ended by itself, with ${code ?? signal}:\n${stderr.slice(-2000)}`));
    });
    await program.waitFor(/bmsc is ready/);
  }

  async kill(role: Role): Promise<void> {
    const program = this.running.get(role);
    this.running.delete(role);
    await program?.stop('SIGKILL');
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all(ROLES.map((role) => this.kill(role)));
    await this.backends?.stop();
    this.ports.release();
  }

  removeFolder(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
