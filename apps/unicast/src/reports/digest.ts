// What a report means for the tables: its kinds and times, the values to add up, and where its receiver now listens.
import { createHash } from 'node:crypto';
import {
  printableId,
  type AnyReport,
  type ConsumptionType,
  type DashQoeReport,
  type QoeMetrics,
  type ReceptionReport,
  type ReportedFile,
} from '@bmsc/adp';
import { ntpToUnixSeconds } from '@bmsc/flute';
import type { ReportKind } from '@bmsc/model';

/** The name of a sum, and one value for it. */
export type Sample = [name: string, value: number];

export interface Digest {
  kinds: ReportKind[];
  startSeconds: number;
  endSeconds: number;
  samples: Sample[];
}

export type Path = 'broadcast' | 'unicast' | null;

export const PATH_AFTER: Record<ConsumptionType, Path> = {
  'broadcast-start': 'broadcast',
  'unicast-to-broadcast': 'broadcast',
  'broadcast-stop': null,
  'broadcast-to-unicast': 'unicast',
  'broadcast-ongoing': 'broadcast',
  'broadcast-moved': 'broadcast',
  'unicast-start': 'unicast',
  'unicast-stop': null,
  'unicast-ongoing': 'unicast',
  'unicast-moved': 'unicast',
};

/** A receiver without an id is known by its address. */
export function consumerKey(clientId: string | undefined, address: string | undefined): string {
  return createHash('sha1')
    .update(clientId === undefined ? `at ${address}` : printableId(clientId))
    .digest('base64');
}

export function digestReport(report: AnyReport, nowMs: number): Digest {
  return report.kind === 'dash' ? digestDash(report, nowMs) : digestReception(report, nowMs);
}

function digestDash({ timesSeconds, values }: DashQoeReport, nowMs: number): Digest {
  const times = timesSeconds.length > 0 ? timesSeconds : [Math.floor(nowMs / 1000)];
  const samples = values.map(([metric, value]): Sample => [`qoe.${metric}`, value]);
  return { kinds: ['qoe'], startSeconds: Math.min(...times), endSeconds: Math.max(...times), samples };
}

/** A report that only names its session has the element too (TS 26.346 9.4.6). */
function hasMetrics({ media, ...session }: QoeMetrics): boolean {
  return [session, ...media].some((metrics) => Object.keys(metrics).some((name) => name !== 'sessionId'));
}

function digestReception(report: ReceptionReport, nowMs: number): Digest {
  const files = report.kind === 'statistics' ? report.reports.flatMap((part) => part.files) : report.files;
  const qoe = report.kind === 'statistics' ? report.reports.flatMap((part) => part.qoe ?? []).filter(hasMetrics) : [];
  const kinds: ReportKind[] = qoe.length === 0 ? ['reception'] : files.length === 0 ? ['qoe'] : ['qoe', 'reception'];
  const times = (name: 'sessionStartTime' | 'sessionStopTime'): number[] =>
    qoe.flatMap((metrics) => (metrics[name] ? ntpToUnixSeconds(metrics[name] % 2 ** 32, nowMs / 1000) : []));
  const [starts, stops] = [times('sessionStartTime'), times('sessionStopTime')];
  const endSeconds = stops.length > 0 ? Math.max(...stops) : Math.floor(nowMs / 1000);
  return {
    kinds,
    startSeconds: Math.min(endSeconds, ...starts),
    endSeconds,
    samples: [...files.flatMap(fileSamples), ...qoe.flatMap(qoeSamples)],
  };
}

function fileSamples({ success, recovery, repairBytes = 0 }: ReportedFile): Sample[] {
  // StaR-all tells of the broadcast, so a file that failed there may be complete by repair.
  const complete = success || recovery !== undefined;
  const samples: Sample[] = [
    [complete ? 'files-received' : 'files-failed', 1],
    ['repair-bytes', repairBytes],
  ];
  return recovery ? [...samples, [`by-${recovery}`, 1]] : samples;
}

function qoeSamples({ media, ...session }: QoeMetrics): Sample[] {
  return [{ ...session, sessionStartTime: undefined, sessionStopTime: undefined }, ...media]
    .flatMap((metrics) => Object.entries<unknown>(metrics))
    .flatMap(([name, values]) =>
      [values].flat().flatMap((value): Sample[] => (typeof value === 'number' ? [[`qoe.${name}`, value]] : [])),
    );
}
