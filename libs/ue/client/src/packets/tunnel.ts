// The end of a tunnel output: takes whole IP packets, or ROHC packets, and hands their payloads to the flows' listeners.
import { IpReader } from '@bmsc/pcap';
import { LearningDecompressor } from '@bmsc/rohc';
import { canonicalAddress, type Endpoint, formatEndpoint, type ListenOptions } from '@bmsc/udp';
import { LRUCache } from 'lru-cache';

/** Beyond this, the channel that has been silent longest is forgotten. */
const MAX_CHANNELS = 256;
/** Of one channel. Large CIDs would allow 16,384. */
const MAX_CONTEXTS = 1024;

export class TunnelEnd {
  /** Each sender's socket is one ROHC channel. */
  private readonly channels = new LRUCache<string, LearningDecompressor>({ max: MAX_CHANNELS });
  private readonly reader = new IpReader();
  private readonly flows = new Set<ListenOptions & { onPacket: (payload: Buffer) => void }>();

  /** Gives the function that ends it. */
  add({ address, port, source }: ListenOptions, onPacket: (payload: Buffer) => void): () => void {
    const flow = { address: canonicalAddress(address), port, source: source && canonicalAddress(source), onPacket };
    this.flows.add(flow);
    return () => void this.flows.delete(flow);
  }

  receive(datagram: Buffer, sender: Endpoint): void {
    const key = formatEndpoint(sender);
    const channel = this.channels.get(key) ?? this.open(key);
    const udp = this.reader.read(channel.decompress(datagram) ?? datagram);
    if (!udp) return;
    for (const { address, port, source = udp.source.address, onPacket } of this.flows) {
      const { destination } = udp;
      if (port === destination.port && address === destination.address && source === udp.source.address)
        onPacket(udp.payload);
    }
  }

  private open(key: string): LearningDecompressor {
    const channel = new LearningDecompressor(MAX_CONTEXTS);
    this.channels.set(key, channel);
    return channel;
  }
}
