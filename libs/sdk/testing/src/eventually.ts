// Waits for a fact that can only be polled.
import { setTimeout as sleep } from 'node:timers/promises';

export const DEFAULT_TIMEOUT_MS = 30_000;
const POLL_MS = 40;
const MAX_LISTED = 20;

export interface WaitOptions {
  /** The lab's by default. */
  timeoutMs?: number;
}

/** Runs `check` until it neither throws nor gives a falsy value other than undefined. At the end it throws its error. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = DEFAULT_TIMEOUT_MS): Promise<T> {
  const endMs = Date.now() + timeoutMs;
  for (;;) {
    try {
      const result = await check();
      if (result || result === undefined) return result;
      throw new Error(`This never came true: ${check.toString()}`);
    } catch (error) {
      if (Date.now() > endMs) throw error;
    }
    await sleep(POLL_MS);
  }
}

/** Waits until `look` finds something. Its errors end the wait at once; a timeout says what `seen` does. */
export async function waitFor<Found>(
  what: string,
  timeoutMs: number,
  look: () => Found | undefined | Promise<Found | undefined>,
  seen: () => string | Promise<string>,
): Promise<Found> {
  for (const endMs = Date.now() + timeoutMs; ; await sleep(POLL_MS)) {
    const found = await look();
    if (found !== undefined) return found;
    if (Date.now() > endMs) throw new Error(`Waited ${timeoutMs} ms for ${what}. ${await seen()}`);
  }
}

/** The latest entries of a list, for a message. */
export function listed(entries: string[]): string {
  return (entries.length > MAX_LISTED ? '..., ' : '') + (entries.slice(-MAX_LISTED).join(', ') || 'none');
}
