// Bounds the time that some work may take.
import { addAbortListener } from 'node:events';

/** For work that cannot be cancelled: it only gives up waiting. */
export async function within<Result>(ms: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000} s`)), ms).unref();
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/**
 * Hands `work` a signal that aborts with `parent`, or after `ms`.
 * On Node 20, `AbortSignal.any` would leave an entry in a long-lived parent for each call.
 */
export async function withDeadline<Result>(
  ms: number,
  parent: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  parent.throwIfAborted();
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(new Error(`it took more than ${ms / 1000} s`)), ms);
  const listener = addAbortListener(parent, () => ending.abort(parent.reason));
  try {
    return await work(ending.signal);
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : error;
  } finally {
    clearTimeout(timer);
    listener[Symbol.dispose]();
  }
}
