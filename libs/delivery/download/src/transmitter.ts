// Runs FLUTE channels off the main event loop. This is their owner's end: it checks requests and passes messages.
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { checkFlow, checkNetwork, checkRate, type NetworkSettings, packetLimits, type Tap } from '@bmsc/bearer';
import { FluteSender } from '@bmsc/flute';
import { sourceAddress } from '@bmsc/udp';
import type { FluteChannel, FluteChannelEvent, FluteChannelOptions } from './channel';
import type { FromThread, SharePacer, TapBearer, ToThread } from './messages';

export class Transmitter {
  private readonly worker: Worker;
  private readonly channels = new Map<number, { onEvent: (event: FluteChannelEvent) => void; onClosed: () => void }>();
  private nextChannel = 0;
  private stopped = false;

  /** After `onCrash` nothing is sent and every channel counts as closed: make a new transmitter. */
  constructor(
    readonly network: NetworkSettings,
    onCrash: (error: Error) => void,
  ) {
    checkNetwork(network);
    this.worker = new Worker(require.resolve('#channel-thread'), { workerData: network, name: 'channels' });
    this.worker.on('message', (message: FromThread) => this.receive(message));
    this.worker.on('error', (error) => {
      this.stopped = true;
      onCrash(error);
    });
    this.worker.on('exit', () => {
      for (const { onClosed } of this.channels.values()) onClosed();
      this.channels.clear();
    });
  }

  /** Throws if the options are out of range. A network that cannot be used shows later, as `network-down`. */
  open(options: FluteChannelOptions, onEvent: (event: FluteChannelEvent) => void): FluteChannel {
    if (this.stopped) throw new Error('The transmitter has stopped.');
    this.check(options);
    const channel = this.nextChannel++;
    const closed = new Promise<void>((onClosed) => this.channels.set(channel, { onEvent, onClosed }));
    const post = (command: ToThread['command']): void =>
      this.worker.postMessage({ channel, command } satisfies ToThread);
    post({ type: 'open', options });
    return {
      enqueue: (transmission) => post({ type: 'enqueue', transmission }),
      prioritize: (ids) => post({ type: 'prioritize', ids }),
      describe: (objects) => post({ type: 'describe', objects }),
      withdraw: (id) => post({ type: 'withdraw', id }),
      setRate: (wireRateKbps) => {
        checkRate(wireRateKbps);
        post({ type: 'rate', wireRateKbps });
      },
      setChannel: (settings) => {
        this.check({ ...options, channel: settings });
        if (options.pcap === undefined) post({ type: 'channel', settings });
      },
      allowFdtInstances: (limit) => post({ type: 'fdt-limit', limit }),
      sendUntil: (untilMs) => post({ type: 'lease', untilMs }),
      close: (mode) => {
        post({ type: 'close', mode });
        return closed;
      },
    };
  }

  /** For `new Pacer(network, onCrash, port)` in any thread, whose flows then share the bearers with the channels. */
  pacerPort(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.worker.postMessage({ port: port1 } satisfies SharePacer, [port1]);
    return port2;
  }

  /** Copies what leaves on the bearer, from any thread and after its channel model, until the tap stops. */
  tap(bearer: string, { memory }: Tap): void {
    this.worker.postMessage({ bearer, tap: memory } satisfies TapBearer);
  }

  /** Stops at once and silently. Wait for the channels' `close` first if their flags should go out. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker.terminate();
  }

  /** Whatever would throw in the channel thread, and end every channel, must throw here first. */
  private check(options: FluteChannelOptions): void {
    checkFlow(options);
    if (options.pcap !== undefined && options.channel) throw new Error('A recorded channel has no channel model.');
    if (options.pcap !== undefined) sourceAddress(options.address, this.network.interface);
    const { maxPacketSize } = packetLimits(this.network.mtu, options);
    new FluteSender({ ...options, maxPacketSize }, () => undefined).release();
  }

  private receive({ channel, report }: FromThread): void {
    const owner = this.channels.get(channel);
    if (report.type !== 'closed') return owner?.onEvent(report);
    this.channels.delete(channel);
    owner?.onClosed();
  }
}
