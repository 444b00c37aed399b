// Passes a receiver's datagrams through the channel model, on the datagrams' own clock.
import { ChannelModel, type ChannelSettings } from '@bmsc/loss-model';

/** Beyond this, packets come out before their time. Each counts for more than its payload. */
const MOST_HELD_BYTES = 64 << 20;
const HOLDING_BYTES = 256;
/** The IP and UDP headers, which take room in radio blocks too. */
const HEADER_BYTES = { ipv4: 28, ipv6: 48 };

type Deliver = (payload: Uint8Array, flow: string, timeMs: number) => void;

export function ipBytes(payload: Uint8Array, flow: string): number {
  return payload.length + HEADER_BYTES[flow.includes('[') ? 'ipv6' : 'ipv4'];
}

export class ImpairedFeed {
  private readonly model: ChannelModel<{ payload: Uint8Array; flow: string }>;
  readonly delays: boolean;
  private heldBytes = 0;
  private nowMs = 0;

  constructor(
    settings: ChannelSettings,
    private readonly deliver: Deliver,
  ) {
    this.model = new ChannelModel(settings);
    this.delays = Boolean(settings.delay || settings.jitter || settings.reorder);
  }

  /** False if the channel loses the packet. */
  push(payload: Uint8Array, flow: string, nowMs: number): boolean {
    const copies = this.model.copies(ipBytes(payload, flow), nowMs);
    for (let copy = 0; copy < copies; copy++) {
      if (this.delays) this.hold(payload, flow, nowMs);
      else this.deliver(payload, flow, nowMs);
    }
    this.advance(nowMs);
    return copies > 0;
  }

  /** Delivers the packets whose time has come. */
  advance(nowMs: number): void {
    this.nowMs = nowMs;
    while (this.model.nextDueMs <= nowMs || this.heldBytes > MOST_HELD_BYTES) this.deliverNext();
  }

  /** Delivers the packets that are still on their way. */
  drain(): void {
    while (this.model.held > 0) this.deliverNext();
  }

  private hold(payload: Uint8Array, flow: string, nowMs: number): void {
    this.model.hold({ payload: new Uint8Array(payload), flow }, nowMs);
    this.heldBytes += payload.length + HOLDING_BYTES;
  }

  private deliverNext(): void {
    const { payload, flow } = this.model.release(Infinity)!;
    this.heldBytes -= payload.length + HOLDING_BYTES;
    this.deliver(payload, flow, this.nowMs);
  }
}
