// The file that holds one second of a stream. It is named by its Unix second, and has a record for each packet:
//
//  | millisecond (2) | flow (1) | length (2) | packet |
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

export interface RecordedPacket {
  timeMs: number;
  flow: number;
  packet: Buffer;
}

export const RECORD_HEADER_BYTES = 5;

export function writeRecord(to: Buffer, at: number, timeMs: number, flow: number, packet: Buffer): number {
  to.writeUInt16BE(timeMs % 1000, at);
  to[at + 2] = flow;
  to.writeUInt16BE(packet.length, at + 3);
  return at + RECORD_HEADER_BYTES + packet.copy(to, at + RECORD_HEADER_BYTES);
}

function unlessAbsent<Result>(empty: Result): (error: NodeJS.ErrnoException) => Result {
  return (error) => {
    if (error.code === 'ENOENT') return empty;
    throw error;
  };
}

/** Empty for a second in which nothing came, or which has left the window. */
export async function readSecond(folder: string, second: number): Promise<RecordedPacket[]> {
  const bytes = await readFile(join(folder, String(second))).catch(unlessAbsent(Buffer.alloc(0)));
  const packets: RecordedPacket[] = [];
  for (let at = 0, end; at + RECORD_HEADER_BYTES <= bytes.length; at = end) {
    end = at + RECORD_HEADER_BYTES + bytes.readUInt16BE(at + 3);
    const packet = bytes.subarray(at + RECORD_HEADER_BYTES, end);
    if (end <= bytes.length)
      packets.push({ timeMs: second * 1000 + bytes.readUInt16BE(at), flow: bytes[at + 2], packet });
  }
  return packets;
}

/** The oldest first. */
export async function recordedSeconds(folder: string): Promise<number[]> {
  const names = await readdir(folder).catch(unlessAbsent([]));
  return names
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b);
}
