// Runs `bmsc send` on files of random bytes, to a group on the loopback interface.
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { BMSC } from '@bmsc/testing';
import { formatEndpoint, listen } from '@bmsc/udp';

const CHUNK_BYTES = 1 << 20;
export const GROUP = '239.255.77.1';
/** Nobody listens there. */
export const DISCARD_PORT = 9;

export interface SendCost {
  cpuSeconds: number;
  peakMib: number;
  /** From the first packet to the last. */
  secondsOnAir: number;
}

/** Reads what peak-memory.ts has printed. */
export function costIn(stderr: string): Pick<SendCost, 'cpuSeconds' | 'peakMib'> {
  return {
    cpuSeconds: Number(/^cpu ([\d.]+) s$/m.exec(stderr)?.[1]),
    peakMib: Number(/^peak (\d+) KiB$/m.exec(stderr)?.[1]) / 1024,
  };
}

export async function randomFile(bytes: number): Promise<{ path: string; remove(): Promise<void> }> {
  const folder = await mkdtemp(join(tmpdir(), 'bmsc-bench-'));
  const path = join(folder, 'payload.bin');
  await writeFile(path, randomChunks(bytes), { flush: true });
  return { path, remove: () => rm(folder, { recursive: true }) };
}

/** A socket listens if there is `onDatagram`. On loopback, the sender then pays for the delivery too. */
export async function runSend(
  paths: string | string[],
  args: string[],
  onDatagram?: (payload: Buffer) => void,
): Promise<SendCost> {
  const listener = onDatagram && (await listen({ address: GROUP, port: 0 }, onDatagram));
  try {
    const to = formatEndpoint({ address: GROUP, port: listener?.port ?? DISCARD_PORT });
    const command = ['--require', require.resolve('./peak-memory'), BMSC, 'send', paths, '--to', to, args].flat();
    const sending = promisify(execFile)(process.execPath, command, { maxBuffer: Infinity });
    let [headingMs, sentMs] = [NaN, NaN];
    sending.child.stderr?.once('data', () => (headingMs = performance.now()));
    sending.child.stdout?.once('data', () => (sentMs = performance.now()));
    const { stderr } = await sending;
    return { ...costIn(stderr), secondsOnAir: (sentMs - headingMs) / 1000 };
  } finally {
    await listener?.close();
  }
}

function* randomChunks(bytes: number): Generator<Buffer> {
  for (let left = bytes; left > 0; left -= CHUNK_BYTES) yield randomBytes(Math.min(left, CHUNK_BYTES));
}
