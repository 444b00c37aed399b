// What the client's packet services share: the way to their flows, through its channel model, and the SDPs that are on offer.
import { ImpairedFeed } from '@bmsc/receiver';
import { describeDrops, formatEndpoint, listen, type Listener, type ListenOptions } from '@bmsc/udp';
import { checkJoinable, type Radio } from '../core/radio';
import type { Settings } from '../options';

const MAX_FLOWS = 1024;
const RELEASE_MS = 2;
const DROPS_MS = 2000;

export type Closable = Pick<Listener, 'close'>;

export interface Offer {
  serviceId: string;
  /** Undefined while the service is stalled. */
  sdp(): string | undefined;
  close(): Promise<void>;
}

export class PacketRadio {
  readonly packets = { received: 0, dropped: 0 };
  /** The started services, by the path of their SDP. */
  readonly offers = new Map<string, Offer>();
  private applications = 0;
  private flows = 0;

  constructor(
    private readonly settings: Settings,
    private readonly radio: Radio,
  ) {}

  /** Each application has its own ports, and so its own SDPs. */
  newPathPrefix(): string {
    return `/packets/${++this.applications}/`;
  }

  /** `index` tells a session's flows apart, so that they do not lose the same packets. */
  async join(flow: ListenOptions, index: number, onPacket: (payload: Buffer) => void): Promise<Closable> {
    if (this.flows >= MAX_FLOWS) throw new Error(`A client receives ${MAX_FLOWS} packet flows at most.`);
    const { channel } = this.settings;
    const feed = new ImpairedFeed({ ...channel, seed: ((channel.seed ?? 1) + index) >>> 0 }, (bytes) =>
      onPacket(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
    );
    const name = formatEndpoint(flow);
    const joined = await this.open(flow, (payload) => {
      this.packets[feed.push(payload, name, Date.now()) ? 'received' : 'dropped']++;
    });
    const timer = feed.delays ? setInterval(() => feed.advance(Date.now()), RELEASE_MS) : undefined;
    this.flows++;
    return {
      close: () => {
        clearInterval(timer);
        this.flows--;
        return joined.close();
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.offers.values()].map((offer) => offer.close()));
  }

  private async open(flow: ListenOptions, onPacket: (payload: Buffer) => void): Promise<Closable> {
    const { tunnel, warn } = this.radio;
    if (tunnel) {
      const remove = tunnel.add(flow, (payload) => onPacket(Buffer.from(payload)));
      return { close: () => Promise.resolve(remove()) };
    }
    checkJoinable(flow, this.settings.interface);
    const socket = await listen({ ...flow, interface: this.settings.interface }, onPacket);
    const countDrops = await socket.openDropCounter();
    let told = 0;
    const timer = setInterval(() => {
      const dropped = (countDrops?.() ?? 0) - told;
      told += dropped;
      if (dropped > 0) warn(describeDrops(dropped, flow, socket.bufferBytes));
    }, DROPS_MS);
    return { close: () => (clearInterval(timer), socket.close()) };
  }
}
