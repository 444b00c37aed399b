// Puts the files of `bmsc send` on one channel, round after round, and closes the session.
import {
  type FluteChannel,
  type FluteChannelEvent,
  type CloseMode,
  type FileTransmission,
  Transmitter,
} from '@bmsc/download';
import type { ObjectDescription } from '@bmsc/flute';
import type { SendOptions, SendPlan } from './plan';

/** How many transmissions are queued at a time. */
const WINDOW = 2048;

export interface Item {
  /** As the user named it. */
  file: string;
  /** What goes on air. */
  path: string;
  object: ObjectDescription;
  roundsSent: number;
  failure?: string;
}

export interface Watcher {
  progress(item: Item, sentBytes: number): void;
  /** The item has been sent for the last time, or has failed. */
  done(item: Item): void;
}

export class Broadcast {
  /** The first FDT instance counter that this broadcast has not used. */
  nextFdtInstance: number;
  private readonly transmitter: Transmitter;
  private readonly channel: FluteChannel;
  private readonly upcoming = this.transmissions();
  private fatal: Error | undefined;
  private onEnd: () => void = () => undefined;

  constructor(
    private readonly items: Item[],
    private readonly plan: SendPlan,
    private readonly options: SendOptions,
    firstFdtInstance: number,
    private readonly watcher: Watcher,
  ) {
    const { to, tsi, profile, pcap } = options;
    const fdtInstances = { next: firstFdtInstance, limit: Number.MAX_SAFE_INTEGER };
    this.nextFdtInstance = firstFdtInstance;
    this.transmitter = new Transmitter(options, (error) => this.close('silent', error));
    this.channel = this.transmitter.open(
      { bearer: 'send', wireRateKbps: plan.wireRateKbps, ...to, tsi, profile, fdtInstances, pcap },
      (event) => this.onEvent(event),
    );
  }

  /** A file that fails does not hold up the others. Throws when the network fails, or when the signal aborts. */
  async run(signal: AbortSignal): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onEnd = resolve;
      signal.addEventListener('abort', () => this.close('end', signal.reason as Error));
      for (let queued = 0; queued < WINDOW && this.feed();) queued++;
    });
    await this.transmitter.stop();
    if (this.fatal) throw this.fatal;
  }

  private feed(): boolean {
    const next = this.upcoming.next();
    if (next.done) this.close('drain');
    else this.channel.enqueue(next.value);
    return !next.done;
  }

  private close(mode: CloseMode, error?: Error): void {
    this.fatal ??= error;
    void this.channel.close(mode).then(this.onEnd);
  }

  private onEvent(event: FluteChannelEvent): void {
    if (event.type === 'network-up') return;
    if (event.type === 'network-down') return this.close('silent', new Error(event.reason));
    if (event.type === 'fdt') {
      this.nextFdtInstance = event.instance + 1;
      return;
    }
    const item = this.items[parseInt(event.id)];
    if (event.type === 'started') return this.watcher.progress(item, 0);
    if (event.type === 'progress') return this.watcher.progress(item, event.sentBytes);
    if (!this.fatal) this.feed();
    if (item.failure !== undefined) return;
    if (event.type === 'failed') item.failure = event.reason;
    else if (++item.roundsSent < this.options.repeat) return;
    this.watcher.done(item);
  }

  private *transmissions(): Generator<FileTransmission, void> {
    const { repeat } = this.options;
    for (let round = 0; round < repeat && this.items.some((item) => item.failure === undefined); round++) {
      for (const [index, { path, object, failure }] of this.items.entries()) {
        if (failure !== undefined) continue;
        yield { id: `${index}/${round}`, path, object, fec: this.plan.fec, round, last: round === repeat - 1 };
      }
    }
  }
}
