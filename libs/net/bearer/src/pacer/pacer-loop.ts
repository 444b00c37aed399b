// The one loop that paces all bearers: it ticks at most once a millisecond while they wait for tokens, and sleeps when idle.
import type { FlowSettings } from '../network';
import { Batch } from '../outputs/output';
import { FlowReader, type Route } from './flow-reader';
import type { PacerCommand, PacerReport, RateCommand } from './messages';
import { Meter } from './meter';
import { PacedBearer } from './paced-bearer';
import { PacketPool } from './packet-pool';
import { PacketRing } from './packet-ring';

/** Timers hold 31 bits. */
const LONGEST_SLEEP_MS = 60_000;

export class PacerLoop {
  private readonly flows = new Map<number, { reader: FlowReader; bearer: PacedBearer }>();
  private readonly bearers = new Map<string, PacedBearer>();
  /** The bearers that have work, and when. */
  private readonly due = new Map<PacedBearer, number>();
  /** The flows that have a channel model, and those of them that close once their delayed packets have left. */
  private readonly delaying = new Set<FlowReader>();
  private readonly draining = new Map<FlowReader, number>();
  private readonly commands: PacerCommand[] = [];
  private interrupt: (() => void) | undefined;

  constructor(
    private readonly routeOf: (settings: FlowSettings) => Route,
    private readonly report: (report: PacerReport) => void,
  ) {}

  /** Commands wait for the end of a turn, so that none acts on a batch that is on its way. */
  submit(command: PacerCommand): void {
    this.commands.push(command);
    this.interrupt?.();
  }

  async run(): Promise<never> {
    const batch = new Batch();
    for (;;) {
      for (const command of this.commands.splice(0)) await this.apply(command);
      const now = performance.now();
      let earliest = Infinity;
      for (const [bearer, dueMs] of this.due) {
        const next = dueMs <= now ? await bearer.turn(batch) : dueMs;
        if (next === Infinity) this.due.delete(bearer);
        else this.due.set(bearer, next);
        earliest = Math.min(earliest, next);
      }
      if (this.delaying.size > 0) earliest = Math.min(earliest, await this.releaseDelayed());
      await this.sleep(this.commands.length ? 0 : earliest - performance.now());
    }
  }

  /** Returns when to come back. */
  private async releaseDelayed(): Promise<number> {
    let earliest = Infinity;
    for (const reader of this.delaying) {
      if (reader.releaseDueMs <= performance.now()) await reader.release();
      const flow = this.draining.get(reader);
      if (flow !== undefined && (reader.releaseDueMs === Infinity || !reader.isPrepared))
        await this.finish(flow, reader);
      else earliest = Math.min(earliest, reader.releaseDueMs);
    }
    return earliest;
  }

  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      if (ms <= 0) return void setImmediate(resolve);
      const timer = ms === Infinity ? undefined : setTimeout(resolve, Math.min(Math.ceil(ms), LONGEST_SLEEP_MS));
      this.interrupt = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private async apply(command: PacerCommand): Promise<void> {
    if (command.type === 'rate') return this.setRate(command);
    if (command.type === 'open') this.open(command);
    const flow = this.flows.get(command.flow);
    if (!flow) return;
    const { reader, bearer } = flow;
    if (command.type === 'close') return this.close(command.flow, reader, bearer);
    if (command.type === 'discard') reader.discard(command.upTo);
    if (command.type === 'channel') this.setChannel(reader, command.settings);
    bearer.wake(reader);
    this.due.set(bearer, 0);
  }

  private setRate(command: RateCommand): void {
    const bearer = this.bearers.get(command.bearer);
    if (!bearer) return;
    bearer.setRate(command.wireRateKbps);
    this.due.set(bearer, 0);
  }

  private setChannel(reader: FlowReader, settings: FlowSettings['channel']): void {
    reader.setChannel(settings);
    if (settings) this.delaying.add(reader);
  }

  private open({ flow, settings, ring, pool }: Extract<PacerCommand, { type: 'open' }>): void {
    const bearer = this.bearers.get(settings.bearer) ?? new PacedBearer(settings.bearer, settings.wireRateKbps);
    this.bearers.set(bearer.name, bearer);
    if (settings.bufferMs !== undefined) bearer.expectLiveFlow();
    const meter = new Meter(settings.meter);
    const reader = new FlowReader(new PacketRing(ring), new PacketPool(pool), this.routeOf(settings), meter, (news) =>
      this.report({ ...news, flow }),
    );
    this.flows.set(flow, { reader, bearer });
    this.setChannel(reader, settings.channel);
  }

  private async close(flow: number, reader: FlowReader, bearer: PacedBearer): Promise<void> {
    this.flows.delete(flow);
    reader.abandon();
    bearer.remove(reader);
    if (bearer.isEmpty) {
      this.bearers.delete(bearer.name);
      this.due.delete(bearer);
    }
    if (this.delaying.has(reader)) this.draining.set(reader, flow);
    else await this.finish(flow, reader);
  }

  private async finish(flow: number, reader: FlowReader): Promise<void> {
    this.delaying.delete(reader);
    this.draining.delete(reader);
    await reader.closeOutput();
    this.report({ type: 'closed', flow });
  }
}
