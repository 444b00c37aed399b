// What fails a run.
import type { Trend } from './growth';
import type { Kill } from './kills';
import type { ObjectBalance } from './object-ledger';
import type { PacketBalance } from './packet-ledger';

export interface Outcome {
  startMs: number;
  kills: Kill[];
  objects: ObjectBalance[];
  packets: PacketBalance[];
  trends: Trend[];
  /** The packets that the client's channel let through, and those that it took. */
  channel: { received: number; dropped: number };
  /** Of the process that holds the sources and the client. A starved machine loses packets by itself. */
  longestStallMs: number;
}

const MAX_TIMES_LISTED = 20;

export function faultsOf({ objects, packets, trends, startMs }: Outcome): string[] {
  const faults: string[] = [];
  for (const { session, acknowledged, lost, reused } of objects) {
    if (acknowledged === 0) faults.push(`${session}: nothing was acknowledged.`);
    faults.push(...[...lost, ...reused].map((fault) => `${session}: ${fault}`));
  }
  for (const { session, received, lostMs, damaged } of packets) {
    const seconds = [...new Set(lostMs.map((ms) => Math.floor((ms - startMs) / 1000)))].slice(0, MAX_TIMES_LISTED);
    if (received === 0) faults.push(`${session}: nothing was received.`);
    if (lostMs.length > 0)
      faults.push(`${session}: ${lostMs.length} lost outside outages, at ${seconds.join(', ')} s.`);
    if (damaged > 0) faults.push(`${session}: ${damaged} arrived with other bytes.`);
  }
  for (const { name, unit, before, after } of trends.filter(({ isFlat }) => !isFlat)) {
    const how = Number.isNaN(before + after) ? 'too few samples of' : `grew from ${figure(before)} to ${figure(after)}`;
    faults.push(`${name}: ${how} ${unit}.`);
  }
  return faults;
}

export const figure = (value: number): string => String(Math.round(value * 10) / 10);
