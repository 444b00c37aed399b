// Drives the FLUTE sender and receiver without sockets, and builds packets that our sender would never write.
import { createCipheriv, createHash } from 'node:crypto';
import {
  type FecChoice,
  FluteReceiver,
  type FluteReceiverEvent,
  type FluteReceiverOptions,
  FluteSender,
  type FluteSenderEvent,
  type FluteSenderOptions,
  type ObjectDescription,
  type ReceivedObject,
  type Transmission,
} from '@bmsc/flute';

export const NOW_MS = Date.UTC(2025, 0, 1);
/** In small blocks, so that a small file has several. */
export const NO_FEC: FecChoice = { scheme: 'none', redundancyPercent: 0, blockSymbols: 64 };
export const raptor = (redundancyPercent: number, more: Partial<FecChoice> = {}): FecChoice => ({
  scheme: 'raptor',
  redundancyPercent,
  ...more,
});

export function seededBytes(length: number, seed = 0): Buffer {
  const key = createHash('md5').update(String(seed)).digest();
  return createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length));
}

export const md5 = (bytes: Uint8Array) => createHash('md5').update(bytes).digest('base64');

type Pass = Partial<Omit<Transmission, 'object'> & ObjectDescription>;

export class TestSender {
  readonly events: FluteSenderEvent[] = [];
  readonly sender: FluteSender;
  private readonly buffer: Buffer;

  constructor(options: Partial<FluteSenderOptions> = {}) {
    const { maxPacketSize = 1472 } = options;
    this.buffer = Buffer.alloc(maxPacketSize);
    this.sender = new FluteSender(
      { tsi: 1, profile: '3gpp', maxPacketSize, fdtInstances: { next: 0, limit: Infinity }, ...options },
      (event) => this.events.push(event),
    );
  }

  /** The file's location is `file-TOI` and its id the TOI, unless the pass says otherwise. */
  add(bytes: Buffer, pass: Pass = {}, read = (target: Uint8Array, at: number) => void bytes.copy(target, 0, at)) {
    const { toi = 1, id = String(toi), fec = NO_FEC, round = 0, last = true, fromBytes, ...described } = pass;
    const object = {
      toi,
      contentLocation: `file-${toi}`,
      contentType: 'application/octet-stream',
      contentLength: bytes.length,
      transferLength: bytes.length,
      contentMd5: md5(bytes),
      ...described,
    };
    this.sender.enqueue({ id, object, fec, round, last, fromBytes }, { read });
    return this;
  }

  next(nowMs = NOW_MS): Buffer | undefined {
    const length = this.sender.nextPacket(nowMs, this.buffer, 0);
    return length ? Buffer.from(this.buffer.subarray(0, length)) : undefined;
  }

  drain(nowMs = NOW_MS): Buffer[] {
    const packets = [];
    for (let packet; (packet = this.next(nowMs));) packets.push(packet);
    return packets;
  }

  of<T extends FluteSenderEvent['type']>(type: T) {
    return this.events.filter((event): event is Extract<FluteSenderEvent, { type: T }> => event.type === type);
  }
}

export class TestReceiver {
  readonly events: FluteReceiverEvent[] = [];
  /** The location and the MD5 of each delivery, in order. */
  readonly delivered: [string, string][] = [];
  readonly receiver: FluteReceiver;
  private readonly blocks = new WeakMap<ReceivedObject, Buffer>();

  constructor(options: FluteReceiverOptions = {}) {
    this.receiver = new FluteReceiver(options, (event) => {
      if (event.type === 'block') {
        const whole = this.blocks.get(event.object) ?? Buffer.alloc(event.object.oti!.transferLength);
        this.blocks.set(event.object, whole);
        whole.set(event.bytes, event.position);
      } else if (event.type === 'complete') {
        this.delivered.push([event.object.file.contentLocation, md5(this.blocks.get(event.object) ?? Buffer.of())]);
      }
      this.events.push(event);
    });
  }

  take(packets: Uint8Array[], nowMs = NOW_MS) {
    for (const packet of packets) this.receiver.push(packet, 'flow', nowMs);
    return this;
  }

  of<T extends FluteReceiverEvent['type']>(type: T) {
    return this.events.filter((event): event is Extract<FluteReceiverEvent, { type: T }> => event.type === type);
  }
}

export const hex = (value: number | bigint, bytes: number) => value.toString(16).padStart(2 * bytes, '0');

export interface HandMade {
  tsi?: number;
  toi?: number;
  /** The header's second byte, then the TSI and TOI fields, in place of 16 bits each. */
  widths?: [flags: string, fields: string];
  extensions?: string;
  sbn?: number;
  esi?: number;
}

/** A No-Code packet, spelt out in hexadecimal from RFC 3451 5.1. */
export function handMade(body: Uint8Array | string, parts: HandMade = {}): Buffer {
  const { tsi = 1, toi = 1, extensions = '', sbn = 0, esi = 0 } = parts;
  const [flags, fields] = parts.widths ?? ['10', hex(tsi, 2) + hex(toi, 2)];
  const words = 2 + (fields.length + extensions.length) / 8;
  const header = `10${flags}${hex(words, 1)}0000000000${fields}${extensions}${hex(sbn, 2)}${hex(esi, 2)}`;
  return Buffer.concat([Buffer.from(header, 'hex'), Buffer.from(body)]);
}

export const extFti = (length: number, symbolSize: number, blockSymbols = 64) =>
  `4004${hex(length, 6)}0000${hex(symbolSize, 2)}${hex(blockSymbols, 4)}`;

export const NO_CODE_ATTRIBUTES = 'FEC-OTI-Encoding-Symbol-Length="100" FEC-OTI-Maximum-Source-Block-Length="64"';

/** It expires an hour after NOW_MS. */
export const fdtXml = (files: string, rootAttributes = NO_CODE_ATTRIBUTES) =>
  `<FDT-Instance Expires="${NOW_MS / 1000 + 2208988800 + 3600}" ${rootAttributes}>${files}</FDT-Instance>`;

export function handMadeFdt(body: Uint8Array | string, parts: HandMade & { id?: number; version?: number } = {}) {
  const { id = 0, version = 1, extensions = '' } = parts;
  const length = Buffer.byteLength(body);
  const fdtExtensions = `c0${hex(version * 2 ** 20 + id, 3)}${extFti(length, length)}`;
  return handMade(body, { ...parts, toi: 0, extensions: extensions + fdtExtensions });
}

// These read our sender's packets at their fixed offsets, without the parser.
export const toiOf = (packet: Buffer) => packet.readUInt16BE(10);
export const isFdt = (packet: Buffer) => toiOf(packet) === 0;
export const isData = (packet: Buffer) => toiOf(packet) !== 0;
export const esiOf = (packet: Buffer) => packet.readUInt16BE(packet[2] * 4 + 2);
export const bodyOf = (packet: Buffer) => packet.subarray(packet[2] * 4 + 4);
