// The end of a tunnel or GTP-U output, which all of a client's flows share.
import { SocketReader, TunnelReader } from '@bmsc/receiver';
import { canonicalAddress, type Endpoint, type ListenOptions, sourceTest } from '@bmsc/udp';

/** The payload is valid during the call only. */
type Take = (payload: Buffer, source: string, timeMs: number) => void;

export class TunnelEnd {
  private readonly reader = new TunnelReader();
  private readonly flows = new Set<Endpoint & { admits: (source: string) => boolean; take: Take }>();
  private socket: SocketReader | undefined;

  async listen(options: ListenOptions, warn: (message: string) => void): Promise<void> {
    this.socket = new SocketReader(options, { datagram: (...datagram) => this.receive(...datagram), warn });
    await this.socket.listening;
  }

  /** Gives the function that ends it. */
  add(options: ListenOptions, take: Take): () => void {
    const flow = { address: canonicalAddress(options.address), port: options.port, admits: sourceTest(options), take };
    this.flows.add(flow);
    return () => void this.flows.delete(flow);
  }

  receive(datagram: Uint8Array, sender: Endpoint, timeMs = Date.now()): void {
    const udp = this.reader.read(datagram, sender);
    if (!udp) return;
    const { source, destination, payload } = udp;
    for (const { address, port, admits, take } of this.flows) {
      if (port === destination.port && address === destination.address && admits(source.address))
        take(payload, source.address, timeMs);
    }
  }

  async close(): Promise<void> {
    await this.socket?.close();
  }
}
