// Reads and writes RTSP 1.0 messages (RFC 2326 4) and the packets interleaved with them (10.12). It has no socket.

export interface RtspMessage {
  /** The request line or the status line. */
  line: string;
  /** By their names in lower case. Repeated ones are joined by commas. */
  headers: Map<string, string>;
  body: Buffer;
}

export interface Interleaved {
  channel: number;
  packet: Buffer;
}

export type Headers = Record<string, string | number | undefined>;

const MAX_HEAD_BYTES = 16_384;
const MAX_BODY_BYTES = 32_768;
const DOLLAR = 0x24;
const FIRST_LINE = /^(RTSP\/1\.\d \d{3}( |$)|[A-Z_]+ \S+ RTSP\/1\.\d$)/;

export class MessageReader {
  private held: Buffer = Buffer.alloc(0);

  /** Gives what is complete with this chunk. Throws if the bytes are not RTSP, after which it is of no use. */
  *read(chunk: Buffer): Generator<RtspMessage | Interleaved> {
    this.held = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    for (;;) {
      while (this.held[0] === 0x0d || this.held[0] === 0x0a) this.take(1);
      const item = this.held[0] === DOLLAR ? this.interleaved() : this.message();
      if (!item) return;
      yield item;
    }
  }

  private interleaved(): Interleaved | undefined {
    const { held } = this;
    if (held.length < 4 || held.length < 4 + held.readUInt16BE(2)) return undefined;
    return { channel: held[1], packet: this.take(4 + held.readUInt16BE(2)).subarray(4) };
  }

  private message(): RtspMessage | undefined {
    const text = this.held.toString('latin1', 0, MAX_HEAD_BYTES);
    const end = /\r?\n\r?\n/.exec(text);
    if (!end && text.length < MAX_HEAD_BYTES) return undefined;
    if (!end) throw new Error(`an RTSP message has more than ${MAX_HEAD_BYTES} bytes of headers`);
    const [line, ...fields] = text.slice(0, end.index).split(/\r?\n(?![ \t])/);
    if (!FIRST_LINE.test(line)) throw new Error(`${JSON.stringify(line.slice(0, 60))} is not RTSP 1.0`);
    const headers = new Map<string, string>();
    for (const field of fields) {
      const [name, ...value] = field.replace(/[\s\p{Cc}]+/gu, ' ').split(':');
      const key = name.trim().toLowerCase();
      headers.set(key, (headers.has(key) ? `${headers.get(key)}, ` : '') + value.join(':').trim());
    }
    const length = headers.get('content-length') ?? '0';
    if (!/^\d+$/.test(length) || Number(length) > MAX_BODY_BYTES) {
      throw new Error(`an RTSP message has the Content-Length ${length.slice(0, 20)}; the most is ${MAX_BODY_BYTES}`);
    }
    const start = end.index + end[0].length;
    if (this.held.length < start + Number(length)) return undefined;
    return { line, headers, body: this.take(start + Number(length)).subarray(start) };
  }

  private take(bytes: number): Buffer {
    const taken = this.held.subarray(0, bytes);
    this.held = this.held.subarray(bytes);
    return taken;
  }
}

/** No value can begin a line of its own. */
export function writeMessage(line: string, headers: Headers, body = ''): Buffer {
  const fields = Object.entries({ ...headers, 'Content-Length': Buffer.byteLength(body) || undefined })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${value}`);
  const head = [line, ...fields].map((text) => `${text.replace(/\p{Cc}/gu, ' ')}\r\n`).join('');
  return Buffer.from(`${head}\r\n${body}`);
}

export function writeInterleaved({ channel, packet }: Interleaved): Buffer {
  return Buffer.concat([Buffer.of(DOLLAR, channel, packet.length >> 8, packet.length & 0xff), packet]);
}

/** A pair of a Transport header, such as `server_port=5000-5001` (12.39). */
export function transportPair(transport: string, name: string): [number, number] | undefined {
  const match = new RegExp(`;\\s*${name}=(\\d{1,5})(?:-(\\d{1,5}))?`, 'i').exec(transport);
  return match ? [Number(match[1]), Number(match[2] ?? Number(match[1]) + 1)] : undefined;
}
