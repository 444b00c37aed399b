// The system calls that Node lacks, reached through koffi. It is loaded only when one is needed.
import { endianness } from 'node:os';
import { getSystemErrorName } from 'node:util';
import type * as Koffi from 'koffi';

export interface BatchCalls {
  /** The number of messages sent. Throws the system's error. */
  sendmmsg(fd: number, messages: bigint, count: number): number;
  addressOf(memory: Buffer): bigint;
  /** Whether the kernel knows UDP_SEGMENT. One that does not would ignore it, and send a run as one datagram. */
  canOffload(fd: number): boolean;
}

export const SOL_UDP = 17;
export const UDP_SEGMENT = 103;

/** The level and name of IP_TOS and of IPV6_TCLASS. */
const TRAFFIC_CLASS_OPTIONS: Partial<Record<NodeJS.Platform, Record<4 | 6, [number, number]>>> = {
  linux: { 4: [0, 1], 6: [41, 67] },
  darwin: { 4: [0, 3], 6: [41, 36] },
};
/** Those on which `struct mmsghdr` has the layout that we write. */
const BATCH_ARCHITECTURES = ['x64', 'arm64', 'riscv64', 'loong64', 'ppc64'];

let batchCalls: Promise<BatchCalls> | undefined;

export function loadBatchCalls(): Promise<BatchCalls> {
  return (batchCalls ??= bindBatchCalls());
}

async function bindBatchCalls(): Promise<BatchCalls> {
  if (process.platform !== 'linux' || !BATCH_ARCHITECTURES.includes(process.arch) || endianness() !== 'LE') {
    throw new Error(`batched sends need 64-bit Linux, and this is ${process.platform} on ${process.arch}`);
  }
  const koffi = await loadKoffi();
  const sendmmsg = koffi.load(null).func('int sendmmsg(int, void *, unsigned int, int)');
  const getsockopt = koffi.load(null).func('int getsockopt(int, int, int, void *, void *)');
  return {
    canOffload: (fd) => getsockopt(fd, SOL_UDP, UDP_SEGMENT, Int32Array.of(0), Uint32Array.of(4)) === 0,
    sendmmsg: (fd, messages, count) => checked(koffi, sendmmsg(fd, messages, count, 0) as number),
    addressOf: (memory) => koffi.address(memory),
  };
}

export async function setDscp(fd: number, family: 4 | 6, dscp: number): Promise<void> {
  const option = TRAFFIC_CLASS_OPTIONS[process.platform]?.[family];
  if (!option) throw new Error(`a DSCP can be set on Linux and macOS, not on ${process.platform}`);
  const koffi = await loadKoffi();
  const setsockopt = koffi.load(null).func('int setsockopt(int, int, int, void *, unsigned int)');
  const value = Int32Array.of(dscp << 2);
  checked(koffi, setsockopt(fd, ...option, value, value.byteLength) as number);
}

export async function loadKoffi(): Promise<typeof Koffi.default> {
  return (await import('koffi')).default;
}

export function checked(koffi: Pick<typeof Koffi, 'errno'>, result: number): number {
  if (result >= 0) return result;
  const errno = -koffi.errno();
  const code = getSystemErrorName(errno);
  throw Object.assign(new Error(code), { errno, code });
}
