// Tells a fault of the machine, which passes, from one that is final.
import { SpoolFull } from '@bmsc/spool';
import { isDatabaseAway, isDatabaseFull } from '@bmsc/store';

/** Words for the provider, if the fault may pass. A system error's message holds a path, so only its code is told. */
export function passingCause(error: unknown): string | undefined {
  if (error instanceof SpoolFull) return "the disk of the BM-SC's spool is full";
  if (isDatabaseFull(error)) return "the disk of the BM-SC's database is full";
  if (isDatabaseAway(error)) return 'the database was out of reach';
  const { syscall, code } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall ? `the BM-SC had a system error (${code})` : undefined;
}
