// Has the calling thread run soon after a packet wakes it, which needs no privilege and takes no larger share of time.
import { loadKoffi } from './libc';

/** sched_setattr(2); sched_getattr is the next. The C library has no function for either before glibc 2.41. */
const SCHED_SETATTR: Partial<Record<NodeJS.Architecture, number>> = {
  x64: 314,
  arm64: 274,
  riscv64: 274,
  loong64: 274,
};
/** In bytes of struct sched_attr. */
const ATTR = { bytes: 48, policy: 4, runtime: 24 };
const SCHED_OTHER = 0;
const SHORTEST_SLICE_NS = 100_000n;

/** From Linux 6.12 on, a thread that asks for a short time slice goes before those with the usual one. Others ignore it. */
export async function askForPromptWakeUps(): Promise<void> {
  const setattr = process.platform === 'linux' && SCHED_SETATTR[process.arch];
  if (!setattr) return;
  const syscall = (await loadKoffi()).load(null).func('long syscall(long, long, void *, long, long)');
  const attr = Buffer.alloc(ATTR.bytes);
  if (syscall(setattr + 1, 0, attr, ATTR.bytes, 0) !== 0 || attr.readUInt32LE(ATTR.policy) !== SCHED_OTHER) return;
  attr.writeBigUInt64LE(SHORTEST_SLICE_NS, ATTR.runtime);
  syscall(setattr, 0, attr, 0, 0);
}
