// Writes one UDP flow into a pcap file of its own.
import { closeSync, openSync, writeSync } from 'node:fs';
import { type IpFlow, IpWriter } from './ip-writer';
import { PCAP_FILE_HEADER, RECORD_FRAMING_BYTES, RecordFramer } from './record-framer';

const BUFFER_BYTES = 1 << 20;
const LARGEST_PAYLOAD_BYTES = 0xffff;

export class PcapWriter {
  readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private used = PCAP_FILE_HEADER.copy(this.buffer);
  private readonly framer: RecordFramer;
  private readonly ip: IpWriter;
  private fd: number | undefined;

  /** The file is made at the first `flush`. */
  constructor(
    private readonly path: string,
    flow: IpFlow,
  ) {
    this.framer = new RecordFramer(flow.destination.address);
    this.ip = new IpWriter(flow);
  }

  /** Where in `buffer` the next payload goes, or -1 if `flush` must come first. */
  reserve(): number {
    const offset = this.used + RECORD_FRAMING_BYTES + this.ip.headerBytes;
    return offset + LARGEST_PAYLOAD_BYTES <= BUFFER_BYTES ? offset : -1;
  }

  /** Frames the payload that lies at the reserved offset. */
  push(payloadLength: number, timeMs: number, port?: number): void {
    const packetLength = this.ip.headerBytes + payloadLength;
    this.framer.write(this.buffer, this.used, packetLength, timeMs);
    this.ip.write(this.buffer, this.used + RECORD_FRAMING_BYTES, payloadLength, port);
    this.used += RECORD_FRAMING_BYTES + packetLength;
  }

  flush(): void {
    this.fd ??= openSync(this.path, 'w');
    for (let at = 0; at < this.used;) at += writeSync(this.fd, this.buffer, at, this.used - at);
    this.used = 0;
  }

  /** Drops what has not been flushed. */
  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
