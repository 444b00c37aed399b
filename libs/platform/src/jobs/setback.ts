// What becomes of a file whose preparation has failed: a fault of the machine passes, and any other is final.
import { nextCheckMs } from '../files/fetch-schedule';
import { SpoolFull } from '../spool/spool';
import type { Change } from '../store/change';
import type { ObjectRow, SessionRow } from '../store/entities';
import { isDatabaseAway, isDatabaseFull } from '../store/outage';
import type { Claim } from './claim';
import { backOffMs } from './work-loop';

const MAX_BACK_OFF_MS = 60_000;

/** Words for the provider, if the fault may pass. A system error's message holds a path, so only its code is told. */
export function passingCause(error: unknown): string | undefined {
  if (error instanceof SpoolFull) return "the disk of the BM-SC's spool is full";
  if (isDatabaseFull(error)) return "the disk of the BM-SC's database is full";
  if (isDatabaseAway(error)) return 'the database was out of reach';
  const { syscall, code } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall ? `the BM-SC had a system error (${code})` : undefined;
}

/** The file keeps its status, and is taken up again after a growing pause. */
export function prepareLater(claim: Claim, cause: string): Promise<void> {
  return claim.finish(({ nowMs }, _, file) => {
    const failures = file.failures + 1;
    const reason = `The preparation will be tried again: ${cause}.`;
    return { reason, failures, workDueMs: nowMs + backOffMs(failures, MAX_BACK_OFF_MS) };
  });
}

/** TS 26.348 table 5.5-1 has no other message for a file that will not be sent than `file-fetch-error`. */
export function prepareFailed(
  change: Change,
  session: SessionRow,
  file: ObjectRow,
  reason: string,
): Partial<ObjectRow> {
  change.notify(session, 'file-fetch-error', { fileUrl: file.url, httpStatus: 0, reason });
  change.air(session.id);
  const workDueMs = nextCheckMs(file, change.nowMs);
  return { status: 'prepare failed', reason, needs: null, validators: {}, failures: 0, workDueMs };
}
