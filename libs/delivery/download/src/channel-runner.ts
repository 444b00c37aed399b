// One channel inside the channel thread: moves a FLUTE sender's packets into a flow, and reports them as they leave.
import { bytesPerMs, type Flow, type FlowHandlers, type RateKbps } from '@bmsc/bearer';
import { FluteSender, type FluteSenderEvent } from '@bmsc/flute';
import type { FluteChannelEvent, FluteChannelOptions, CloseMode } from './channel';
import { sourceOf, type Source } from './file-source';
import type { FluteChannelCommand, FluteChannelReport } from './messages';
import type { ThreadScheduler, Work } from './thread-scheduler';

const PACKETS_A_TURN = 1024;
const PROGRESS_MS = 250;
/** How long `end` waits for its close-session packets, beyond the time that so many take at the bearer's rate. */
const END_PATIENCE = { ms: 1000, packets: 4 };

/** For all channels of the thread: three blocks of the largest size. An encoder takes about twice its block. */
const blockBudget = { bytesLeft: 36 << 20 };

/** A transmission whose end has not been reported yet. */
interface Entry {
  id: string;
  source: Source;
  /** Whether the sender is done with it, and it only waits to leave. */
  built: boolean;
}

export class ChannelRunner implements Work {
  private readonly flow: Flow;
  private readonly sender: FluteSender;
  private readonly entries = new Set<Entry>();
  /** Events that become true when the packet that is being built has left. */
  private readonly withPacket: { entry: Entry; event: FluteChannelEvent }[] = [];
  private rate: RateKbps;
  private progressAtMs = 0;
  private state: 'open' | 'closing' | 'closed' = 'open';
  private endTimer: NodeJS.Timeout | undefined;

  constructor(
    options: FluteChannelOptions,
    openFlow: (handlers: FlowHandlers) => Flow,
    private readonly scheduler: ThreadScheduler,
    private readonly report: (report: FluteChannelReport) => void,
  ) {
    this.rate = options.wireRateKbps;
    this.flow = openFlow({
      onRoom: () => scheduler.wake(this),
      onDown: (reason) => report({ type: 'network-down', reason }),
      onUp: () => report({ type: 'network-up' }),
    });
    const { maxPacketSize } = this.flow;
    this.sender = new FluteSender({ ...options, maxPacketSize, blockBudget }, (event) => this.onEvent(event));
  }

  handleCommand(command: FluteChannelCommand): void {
    if (this.state === 'closed') return;
    switch (command.type) {
      case 'enqueue': {
        const source = sourceOf(command.transmission);
        this.entries.add({ id: command.transmission.id, source, built: false });
        this.sender.enqueue(command.transmission, source);
        break;
      }
      case 'prioritize':
        this.sender.prioritize(command.ids);
        break;
      case 'describe':
        this.sender.describe(command.objects);
        break;
      case 'withdraw':
        this.withdraw(command.id);
        break;
      case 'rate':
        this.rate = command.wireRateKbps;
        this.flow.setRate(this.rate);
        break;
      case 'channel':
        this.flow.setChannel(command.settings);
        break;
      case 'fdt-limit':
        this.sender.allowFdtInstances(command.limit);
        break;
      case 'lease':
        this.flow.sendUntil(command.untilMs);
        break;
      case 'close':
        this.close(command.mode);
    }
    this.scheduler.wake(this);
  }

  fill(): boolean {
    if (this.state === 'closed') return false;
    const { flow, sender } = this;
    let packets = 0;
    for (; packets < PACKETS_A_TURN; packets++) {
      const offset = flow.reserve();
      const length = offset < 0 ? 0 : sender.nextPacket(flow.departureMs(), flow.buffer, offset);
      if (length === 0) break;
      flow.push(length, undefined, sender.lastKind);
      if (this.withPacket.length === 0) continue;
      for (const { entry, event } of this.withPacket.splice(0)) this.reportOnceSent(entry, event);
    }
    if (packets > 0) this.markProgress();
    if (sender.closed && this.state === 'open') {
      this.state = 'closing';
      flow.afterSent(() => this.finish());
    }
    flow.flush();
    return packets === PACKETS_A_TURN;
  }

  prepareAhead(): boolean {
    return this.sender.prepareAhead();
  }

  private onEvent(event: FluteSenderEvent): void {
    if (event.type === 'fdt')
      return this.report({ type: 'fdt', instance: event.counter, xml: event.xml, tois: event.tois });
    const entry = this.findUnbuilt(event.id);
    if (!entry) return;
    if (event.type === 'failed') {
      this.forget(entry);
      return this.report(event);
    }
    this.withPacket.push({ entry, event });
    if (event.type === 'started') return;
    entry.built = true;
    entry.source.close();
  }

  private reportOnceSent(entry: Entry, event: FluteChannelEvent): void {
    this.flow.afterSent(() => {
      if (!this.entries.has(entry)) return;
      if (event.type === 'sent') this.forget(entry);
      this.report(event);
    });
  }

  private markProgress(): void {
    const now = performance.now();
    if (now - this.progressAtMs < PROGRESS_MS) return;
    const { progress } = this.sender;
    const entry = progress && this.findUnbuilt(progress.id);
    if (!entry || this.withPacket.length > 0) return;
    this.progressAtMs = now;
    this.reportOnceSent(entry, { type: 'progress', ...progress });
  }

  private findUnbuilt(id: string): Entry | undefined {
    for (const entry of this.entries) if (entry.id === id && !entry.built) return entry;
    return undefined;
  }

  private withdraw(id: string): void {
    for (const entry of this.entries) {
      if (entry.id !== id) continue;
      if (!entry.built) this.sender.withdraw(id);
      this.forget(entry);
    }
  }

  private forget(entry: Entry): void {
    entry.source.close();
    this.entries.delete(entry);
  }

  private close(mode: CloseMode): void {
    if (mode === 'silent') {
      this.flow.discard();
      return this.finish();
    }
    if (mode === 'drain') return this.sender.close();
    if (this.endTimer) return;
    const sendingMs = (END_PATIENCE.packets * this.flow.maxPacketSize) / bytesPerMs(this.rate);
    this.endTimer = setTimeout(() => this.finish(), END_PATIENCE.ms + sendingMs);
    // A drain may have built the close-session packets already; they then leave in their turn, behind the last data.
    if (this.sender.closed) return;
    this.flow.discard();
    for (const entry of this.entries) this.forget(entry);
    this.sender.close({ discard: true });
  }

  private finish(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    clearTimeout(this.endTimer);
    this.sender.release();
    void this.flow.close().then(() => {
      for (const entry of this.entries) this.forget(entry);
      this.report({ type: 'closed' });
    });
  }
}
