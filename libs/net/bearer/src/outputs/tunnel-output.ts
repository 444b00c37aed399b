// Sends each whole IP packet inside a UDP datagram: bare, or as a G-PDU of GTPv1-U with no optional field.
import { type RohcChannel, RohcCompressor, rohcGrowthBytes } from '@bmsc/rohc';
import type { IpFramer } from './ip-framer';
import { Batch, BATCH_PACKETS, type Output } from './output';
import { GTP_HEADER_BYTES, type TunnelSettings } from './settings';

/** Version 1, protocol type GTP; message type G-PDU. The length of the payload and the TEID follow. */
const GTP_G_PDU = 0x30ff;

export class TunnelOutput implements Output {
  /** Wrapped packets that have not left yet. */
  private readonly wrapped: Batch;
  /** The position in the flow of the packet that each of them is, or is a fragment of; then that of the next. */
  private readonly positions = new Float64Array(BATCH_PACKETS + 1);
  /** That of the first packet that has not wholly left. */
  private position = 0;
  private readonly compressor?: RohcCompressor;
  /** Before each IP packet. */
  private readonly roomBytes: number;

  constructor(
    private readonly socket: Output,
    private readonly settings: TunnelSettings,
    private readonly framer: IpFramer,
    private readonly mtu: number,
    rohc?: RohcChannel,
  ) {
    this.compressor = rohc && new RohcCompressor(rohc);
    this.roomBytes = GTP_HEADER_BYTES + (rohc ? rohcGrowthBytes(rohc) : 0);
    this.wrapped = new Batch(Buffer.from(new ArrayBuffer(BATCH_PACKETS * mtu)));
  }

  /** A packet that is offered again is not wrapped again, or the compressor would take it for a new one. */
  async send(batch: Batch): Promise<number> {
    const { wrapped, positions } = this;
    if (wrapped.count === 0 || this.position !== batch.position) this.wrap(batch);
    const waiting = wrapped.count;
    const first = wrapped.position;
    while (positions[first + wrapped.count - 1] >= batch.position + batch.count) wrapped.count--;
    const sent = await this.socket.send(wrapped);
    wrapped.count = waiting;
    wrapped.shift(sent);
    this.position = positions[first + sent];
    return this.position - batch.position;
  }

  close(): Promise<void> {
    return this.socket.close();
  }

  /** Fragments may leave no room for the last packets, which are then offered again. */
  private wrap(batch: Batch): void {
    const { wrapped, positions, framer } = this;
    const nowMs = performance.now();
    wrapped.count = wrapped.position = 0;
    this.position = batch.position;
    let index = 0;
    for (; index < batch.count && wrapped.count + framer.piecesOf(batch, index) <= BATCH_PACKETS; index++) {
      for (let piece = 0; piece < framer.piecesOf(batch, index); piece++) {
        positions[wrapped.count] = batch.position + index;
        // The outer IP and UDP headers are not in the slot, which leaves this room.
        const ipAt = wrapped.count * this.mtu + this.roomBytes;
        this.add(ipAt, ipAt + framer.write(batch, index, piece, wrapped.bytes, ipAt), nowMs);
      }
    }
    positions[wrapped.count] = batch.position + index;
  }

  private add(ipAt: number, end: number, nowMs: number): void {
    const { wrapped, settings } = this;
    const start = this.compressor?.compress(wrapped.bytes, ipAt, end, nowMs) ?? ipAt;
    const at = settings.type === 'gtp-u' ? start - GTP_HEADER_BYTES : start;
    if (settings.type === 'gtp-u') {
      wrapped.bytes.writeUInt16BE(GTP_G_PDU, at);
      wrapped.bytes.writeUInt16BE(end - start, at + 2);
      wrapped.bytes.writeUInt32BE(settings.teid, at + 4);
    }
    wrapped.add(at, end - at, settings.port);
  }
}
