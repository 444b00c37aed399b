// When receivers should have a file: at its own target time, or within the session's maximum delay.
import type { ObjectRow, SessionRow } from '@bmsc/platform';

/** A file that came before the start could not have been sent earlier, so its delay counts from there. */
export function targetMsOf(
  { targetMs, modifiedMs }: Pick<ObjectRow, 'targetMs' | 'modifiedMs'>,
  { config: { maxDelayMs }, startMs }: SessionRow,
): number | undefined {
  return targetMs ?? (maxDelayMs === undefined ? undefined : Math.max(modifiedMs ?? 0, startMs) + maxDelayMs);
}

/** The same in SQL, to order the rows called `file` by. One that is still on its way counts as arriving now. */
export const TARGET_MS =
  'coalesce(file.target_ms, greatest(coalesce(file.modified_ms, :nowMs), :startMs) + CAST(:maxDelayMs AS float8))';
