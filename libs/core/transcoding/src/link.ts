// The frames on the connection between a sender and the node that converts one of its streams.
//
//  | type (1) | length (2) | payload |

/** To the node, a type below these is the number of the packet's flow. */
export const FRAME = {
  /** To the node, first: a `Hello` in JSON. */
  hello: 0xff,
  /** From the node: bytes of the MPEG-2 TS. Empty ones show that it lives. */
  output: 0xfe,
  /** From the node, last: the reason. */
  failed: 0xfd,
  /** From the node, last: no packet has come for a while. The next one opens a new connection. */
  idle: 0xfc,
  /** From the node, last: the clip is over. */
  finished: 0xfb,
} as const;

export const MAX_FRAME_BYTES = 0xffff;
const HEADER_BYTES = 3;

/** The node reads the options, keys included, from the database. */
export interface Hello {
  token: string;
  sessionId: number;
}

export function writeFrame(type: number, payload: Buffer | string = ''): Buffer {
  const bytes = typeof payload === 'string' ? Buffer.from(payload) : payload;
  const frame = Buffer.allocUnsafe(HEADER_BYTES + bytes.length);
  bytes.copy(frame, frame.writeUInt16BE(bytes.length, frame.writeUInt8(type)));
  return frame;
}

export async function* readFrames(
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<{ type: number; payload: Buffer }, void> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    while (rest.length >= HEADER_BYTES && rest.length >= HEADER_BYTES + rest.readUInt16BE(1)) {
      const end = HEADER_BYTES + rest.readUInt16BE(1);
      yield { type: rest[0], payload: rest.subarray(HEADER_BYTES, end) };
      rest = rest.subarray(end);
    }
  }
}
