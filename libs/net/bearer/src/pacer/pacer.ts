// One thread's access to a pacer, on which it opens and fills flows.
import { type MessagePort, threadId, Worker } from 'node:worker_threads';
import type { Flow, FlowHandlers } from '../flow';
import { checkFlow, type FlowSettings, type NetworkSettings, packetLimits } from '../network';
import { BearerRate } from './bearer-rate';
import { FlowWriter } from './flow-writer';
import { FreeSlots } from './free-slots';
import type { FlowCommand, PacerCommand, PacerReport, ShareCommand, TapCommand } from './messages';
import { Meter } from './meter';
import { PacketPool } from './packet-pool';
import { PacketRing } from './packet-ring';

/** No two threads give a flow the same number. */
let nextFlow = threadId * 2 ** 32;

export class Pacer {
  private readonly link: Worker | MessagePort;
  private readonly pool: PacketPool;
  private readonly free: FreeSlots;
  private readonly flows = new Map<number, { writer: FlowWriter; bearer: BearerRate }>();
  private readonly bearers = new Map<string, BearerRate>();

  /** Starts the pacer's thread; or, given a port whose other end a pacer with the same network shares, joins that one. */
  constructor(
    readonly network: NetworkSettings,
    onCrash: (error: Error) => void,
    port?: MessagePort,
  ) {
    this.pool = PacketPool.create(network.mtu);
    this.free = new FreeSlots(this.pool.lengths.length);
    this.link = port ?? new Worker(require.resolve('#pacer-thread'), { workerData: network, name: 'pacer' });
    this.link.on('message', (report: PacerReport) => this.receive(report));
    if (this.link instanceof Worker) this.link.on('error', onCrash);
    else this.link.on('close', () => onCrash(new Error('The pacer has stopped.')));
  }

  /** Throws if the settings are out of range. */
  open(settings: FlowSettings, handlers: FlowHandlers): Flow {
    checkFlow(settings);
    const flow = nextFlow++;
    const post = (command: FlowCommand): void => this.post({ ...command, flow });
    const bearer =
      this.bearers.get(settings.bearer) ??
      new BearerRate(settings.bearer, settings.wireRateKbps, (command) => this.post(command));
    const { pool, free } = this;
    const { port, bufferMs } = settings;
    const ring = new PacketRing();
    const limits = packetLimits(this.network.mtu, settings);
    const meter = new Meter(settings.meter);
    const writer = new FlowWriter({ pool, free, ring, meter, port, bufferMs, ...limits, bearer, post }, handlers);
    this.bearers.set(bearer.name, bearer);
    this.flows.set(flow, { writer, bearer });
    post({ type: 'open', settings, ring: ring.memory, pool: pool.memory });
    bearer.writers.add(writer);
    bearer.setRate(settings.wireRateKbps);
    return writer;
  }

  /** Lets the thread at the other end of the port join. Its flows close when the port does. */
  share(port: MessagePort): void {
    this.link.postMessage({ type: 'share', port } satisfies ShareCommand, [port]);
  }

  /** Copies what leaves on the bearer into the `Tap` with this memory, until that stops. */
  tap(bearer: string, memory: SharedArrayBuffer): void {
    this.link.postMessage({ type: 'tap', bearer, memory } satisfies TapCommand);
  }

  /** Stops or leaves the pacer at once, whatever is queued. Close the flows first. */
  async stop(): Promise<void> {
    if (this.link instanceof Worker) await this.link.terminate();
    else this.link.removeAllListeners('close').close();
  }

  private post(command: PacerCommand): void {
    this.link.postMessage(command);
  }

  private receive(report: PacerReport): void {
    const flow = this.flows.get(report.flow);
    if (!flow) return;
    if (report.type === 'closed') {
      this.flows.delete(report.flow);
      flow.bearer.writers.delete(flow.writer);
      if (flow.bearer.writers.size === 0) {
        flow.bearer.cancel();
        this.bearers.delete(flow.bearer.name);
      }
    }
    flow.writer.receive(report);
  }
}
