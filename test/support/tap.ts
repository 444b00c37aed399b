// The far end of an output: a socket that keeps what it gets, and has tshark read it.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { listen } from '@bmsc/udp';

const run = promisify(execFile);

export async function openTap(address = '127.0.0.1', wantedPort = 0) {
  const datagrams: Buffer[] = [];
  const socket = await listen({ address, port: wantedPort }, (payload) => datagrams.push(payload));
  return { address, port: socket.port, datagrams, close: socket.close };
}

export type Tap = Awaited<ReturnType<typeof openTap>>;

/** The innermost value of each field, for each packet that passes the filter. Checksums are verified. */
export async function dissectFile<const F extends string>(path: string, fields: F[], flags: string[] = []) {
  const args = ['-r', path, '-n', '--disable-protocol', 'xml', '-T', 'fields', '-E', 'occurrence=l', ...flags];
  const checks = ['-o', 'ip.check_checksum:TRUE', '-o', 'udp.check_checksum:TRUE'];
  const { stdout } = await run('tshark', [...args, ...checks, ...fields.flatMap((field) => ['-e', field])], {
    maxBuffer: 1 << 28,
  });
  const rows = stdout.split('\n').slice(0, -1);
  return rows.map(
    (row) => Object.fromEntries(row.split('\t').map((value, at) => [fields[at], value])) as Record<F, string>,
  );
}

/** `framing` has text2pcap's flags for the headers to put before each packet. */
export async function dissect<const F extends string>(
  packets: Uint8Array[],
  framing: string[],
  fields: F[],
  flags?: string[],
) {
  const folder = await mkdtemp(join(tmpdir(), 'bmsc-tap-'));
  const [text, capture] = [join(folder, 'packets.txt'), join(folder, 'packets.pcap')];
  try {
    const lines = packets.map((packet) => `000000${Buffer.from(packet).toString('hex').replace(/../g, ' $&')}\n`);
    await writeFile(text, lines.join(''));
    await run('text2pcap', ['-q', ...framing, text, capture]);
    return await dissectFile(capture, fields, flags);
  } finally {
    await rm(folder, { recursive: true });
  }
}
