// Receives files from a multicast group or a unicast port, also out of a tunnel that ends there.
import type { Endpoint, ListenOptions } from '@bmsc/udp';
import { flowName } from './flow';
import { Reception, type ReceptionOptions } from './reception';
import { SocketReader } from './socket-reader';
import { TunnelReader } from './tunnel-reader';

export type FluteListenerOptions = ListenOptions & ReceptionOptions;

const TICK_MS = 500;

export class FluteListener extends Reception {
  private readonly socket: SocketReader;
  private readonly tunnels = new TunnelReader();
  /** That of the last datagram, which most datagrams share. */
  private newest: { sender: Endpoint; flow: string } | undefined;

  /** Resolves once the group is joined. */
  static async open(options: FluteListenerOptions): Promise<FluteListener> {
    const listener = new FluteListener(options);
    await listener.socket.listening;
    return listener;
  }

  private constructor(options: FluteListenerOptions) {
    super(options);
    this.socket = new SocketReader(options, {
      datagram: (payload, sender, timeMs) => this.read(payload, sender, timeMs),
      warn: (message) => this.emit('warning', message),
    });
    // While batches wait, their own times move the clock.
    const ticker = setInterval(() => {
      if (this.socket.isIdle) this.advance(Date.now());
    }, TICK_MS);
    void this.socket.exited.then(() => clearInterval(ticker));
  }

  /** The port that was bound: a free one if 0 was asked for. */
  get port(): number {
    return this.socket.endpoint.port;
  }

  /** What the system has granted. */
  get receiveBufferBytes(): number {
    return this.socket.bufferBytes;
  }

  override async close(): Promise<void> {
    await this.socket.close();
    await super.close();
  }

  private read(payload: Uint8Array, sender: Endpoint, timeMs: number): void {
    const inner = this.tunnels.read(payload, sender);
    if (inner) return this.push(inner.payload, flowName(inner.source.address, inner.destination), timeMs);
    if (this.newest?.sender !== sender) this.newest = { sender, flow: flowName(sender.address, this.socket.endpoint) };
    this.push(payload, this.newest.flow, timeMs);
  }
}
