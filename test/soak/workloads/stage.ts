// What the workloads share: the two ends of the broadcast, a beat, and the wait for an object.
import { setTimeout as sleep } from 'node:timers/promises';
import type { MbmsClient } from '@bmsc/client';
import type { Origin } from '../../support/origin';
import type { Provider } from '../provider';

/** An object that has not arrived this long after its acknowledgement is given up. */
export const PATIENCE_MS = 60_000;
const POLL_MS = 1000;

export interface Stage {
  provider: Provider;
  origin: Origin;
  client: MbmsClient;
  /** Run at the end, the last first. */
  undo: (() => unknown)[];
}

export interface Workload<Ledger> {
  ledger: Ledger;
  /** Resolves once all that was offered has arrived or been given up. */
  runUntil(endMs: number): Promise<void>;
}

/** Steps that fall behind catch up, as those of a source with a buffer do. */
export async function onBeat(everyMs: number, endMs: number, step: (number: number) => unknown): Promise<void> {
  for (let number = 0, dueMs = Date.now(); Math.max(dueMs, Date.now()) < endMs; number++, dueMs += everyMs) {
    await sleep(Math.max(0, dueMs - Date.now()));
    await step(number);
  }
}

/** Resolves when it is so, or when the patience has run out. */
export async function patiently(isSo: () => boolean | Promise<boolean>): Promise<void> {
  for (const endMs = Date.now() + PATIENCE_MS; !(await isSo()) && Date.now() < endMs;) await sleep(POLL_MS);
}

/** Undefined for any answer but the whole object. */
export async function bytesAt(url: string): Promise<Buffer | undefined> {
  const answer = await fetch(url);
  const bytes = Buffer.from(await answer.arrayBuffer());
  return answer.status === 200 ? bytes : undefined;
}
