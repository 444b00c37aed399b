// A transcoding node: learns what its ffmpeg can do, publishes that with a heartbeat, and takes the work that fits.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Outbound } from '@bmsc/http';
import { Claimer, lane, WakeUps, Workers } from '@bmsc/jobs';
import { describeError, Environment, Metrics, WorkLoop, type Log } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { WORK_QUEUES, Store, type TranscodingNodeFacts } from '@bmsc/store';
import { isWildcard } from '@bmsc/udp';
import type { Provider } from '@nestjs/common';
import { FfmpegWorkspace } from './ffmpeg-workspace';
import { FileJobs } from './file-jobs';
import { TranscodeMeter } from './meter';
import { StreamServer } from './stream-server';

const HEARTBEAT_MS = 2000;
const SWEEP_MS = 30_000;
/** Inside ingest, ffmpeg is asked only when the process has had time to start. */
const EXAMINE_AFTER_MS = 1000;

type NodeRole = TranscodingNodeFacts['role'];

class TranscodingNode {
  private readonly id = randomUUID();
  private readonly stopping = new AbortController();
  private readonly log: Log;
  private readonly workspace: FfmpegWorkspace;
  private readonly files: FileJobs;
  private readonly streams: StreamServer;
  private readonly loops: WorkLoop[];
  private learnt: Pick<TranscodingNodeFacts, 'version' | 'capabilities' | 'port'> = {
    version: null,
    capabilities: null,
    port: null,
  };
  private opening?: Promise<void>;
  private claimer?: Claimer;

  constructor(
    private readonly role: NodeRole,
    private readonly store: Store,
    private readonly environment: Environment,
    private readonly wakeUps: WakeUps,
    outbound: Outbound,
    spool: Spool,
    metrics: Metrics,
    workers: Workers,
  ) {
    this.log = environment.log.child({ loop: 'transcode' });
    const meter = new TranscodeMeter(metrics, environment.settings);
    this.workspace = new FfmpegWorkspace(store, environment, meter, outbound, this.id);
    this.files = new FileJobs(this.workspace, spool);
    this.streams = new StreamServer(this.workspace);
    this.loops = [
      new WorkLoop(this.log, HEARTBEAT_MS, () => this.publish()),
      new WorkLoop(this.log, SWEEP_MS, () => this.workspace.sweep()),
    ];
    workers.add(this);
  }

  /** Ingest works without ffmpeg. The transcode role does not start without it. */
  async start(): Promise<void> {
    const { role, transcodeInIngest } = this.environment.settings;
    if (this.role === 'transcode') {
      return this.open().catch((error: unknown) => {
        throw new Error(`The transcode role cannot start: ${describeError(error)}`, { cause: error });
      });
    }
    if (!transcodeInIngest || role.includes('transcode')) return;
    // Its row tells the api role that an answer is coming.
    await this.publish();
    this.loops[0].wake();
    this.opening = sleep(EXAMINE_AFTER_MS, undefined, { signal: this.stopping.signal })
      .then(() => this.open())
      .catch(async (error: unknown) => {
        if (this.stopping.signal.aborted) return;
        this.log.info(`This process does no transcoding: ${describeError(error)}`);
        await this.withdraw();
      });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.opening;
    if (this.opening || this.claimer) await this.withdraw();
    await Promise.all([this.streams.close(), this.claimer?.stop()]);
  }

  private async open(): Promise<void> {
    const { transcodeJobs: slots, transcodeStreams } = this.environment.settings;
    const { version, capabilities } = await this.workspace.ffmpeg.examine(this.stopping.signal);
    this.learnt = { version, capabilities, port: transcodeStreams > 0 ? await this.streams.listen() : null };
    const able = capabilities.filter((name) => /^[\w -]+$/.test(name));
    this.claimer = new Claimer(this.store, this.log, [
      lane({
        queue: WORK_QUEUES.conversions(able),
        slots,
        // One session's long list leaves a slot for the others.
        perSession: Math.max(1, slots - 1),
        work: (claim) => this.files.work(claim),
      }),
    ]);
    await this.publish();
    for (const loop of this.loops) loop.wake();
    this.claimer.start();
    // The queues may be out of reach, which costs a delay only.
    this.wakeUps.onWake('transcode', this.claimer.wake).catch(() => undefined);
  }

  private publish(): Promise<void> {
    const { host: bound, transcodeHost } = this.environment.settings;
    const host = transcodeHost ?? (isWildcard(bound) ? hostname() : bound);
    return this.store.transcodingNodes.publish({
      id: this.id,
      role: this.role,
      host,
      token: this.streams.token,
      load: this.workspace.meter.load,
      ...this.learnt,
    });
  }

  /** A row that cannot be deleted lapses by itself. */
  private async withdraw(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
    await this.store.transcodingNodes.withdraw(this.id).catch(() => undefined);
  }
}

export function transcodingNode(role: NodeRole): Provider {
  return {
    provide: TranscodingNode,
    inject: [Store, Environment, WakeUps, Outbound, Spool, Metrics, Workers],
    useFactory: (...parts: [Store, Environment, WakeUps, Outbound, Spool, Metrics, Workers]) =>
      new TranscodingNode(role, ...parts),
  };
}
