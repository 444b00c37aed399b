// All that one receiver reports of one service.
import type { Recovery, ReportedFile } from '@bmsc/adp';
import type { ReceivedService } from '@bmsc/announcement';
import type { FdtFile, MissingSymbols } from '@bmsc/flute';
import type { Receiver } from '../procedures/receiver';
import type { FollowedSession } from '../procedures/sessions';
import { type Access, ConsumptionReporter } from './consumption-reporter';
import type { Measurement } from './qoe-meter';
import { ReceptionReporter } from './reception-reporter';

const MAX_FAILED_BLOCKS = 64;

export interface Outcome {
  repairBytes: number;
  /** Absent for a file that failed. */
  recovery?: Recovery;
  /** As they were before any repair (TS 26.346 9.4.6). */
  failedBlocks?: Pick<MissingSymbols, 'receivedSymbols' | 'sourceSymbols'>[];
}

/** An object that needed repair was lost to the broadcast. */
export function measurementOf({ recovery }: Outcome): Measurement {
  return recovery && recovery !== 'repair' ? { receivedObjects: 1 } : { lostObjects: 1 };
}

export class ServiceReports {
  private readonly reporters = new Map<FollowedSession, ReceptionReporter>();
  private readonly consumption: ConsumptionReporter;

  constructor(private readonly receiver: Receiver) {
    this.consumption = new ConsumptionReporter(receiver);
  }

  /** Whether anything is left to tell, once the service is no longer received. */
  get isOwing(): boolean {
    return this.consumption.isCounted || [...this.reporters.values()].some(({ isPending }) => isPending);
  }

  /** Whether a reception report is in its back-off, or is about to be. */
  isWaiting(nowMs: number): boolean {
    return [...this.reporters].some(
      ([session, reporter]) => reporter.isDeferred || (reporter.isPending && session.hasEnded(nowMs)),
    );
  }

  add(session: FollowedSession, file: FdtFile, outcome: Outcome, nowMs: number): void {
    const reporter = this.reporterOf(session);
    reporter.measure(measurementOf(outcome), nowMs);
    reporter.add(reportedFile(file, outcome), nowMs);
  }

  measure(session: FollowedSession, measurement: Measurement, nowMs: number): void {
    this.reporterOf(session).measure(measurement, nowMs);
  }

  addDashReport(session: FollowedSession, report: string, nowMs: number): boolean {
    return this.reporterOf(session).addDashReport(report, nowMs);
  }

  /** `unsettled` are the sessions that have files whose outcome is still open. */
  advance(
    service: ReceivedService | undefined,
    access: Access | undefined,
    sessions: { all: FollowedSession[]; unsettled: Set<FollowedSession> },
    nowMs: number,
  ): void {
    this.consumption.advance(service, access, nowMs);
    for (const session of sessions.all) this.reporterOf(session).hasSiblings ||= sessions.all.length > 1;
    for (const [session, reporter] of this.reporters) {
      reporter.advance(nowMs, !sessions.unsettled.has(session));
      if (!reporter.isPending && !sessions.all.includes(session)) this.reporters.delete(session);
    }
  }

  /** The receiver is switched off, and tells at once what it has not told yet. */
  leave(nowMs: number): void {
    for (const reporter of this.reporters.values()) reporter.flush(nowMs);
    this.reporters.clear();
    this.consumption.stop(nowMs);
  }

  private reporterOf(session: FollowedSession): ReceptionReporter {
    const reporter = this.reporters.get(session) ?? new ReceptionReporter(this.receiver, session);
    this.reporters.set(session, reporter);
    return reporter;
  }
}

function reportedFile({ contentLocation: uri, contentMd5 }: FdtFile, outcome: Outcome): ReportedFile {
  const { recovery, repairBytes, failedBlocks = [] } = outcome;
  const blocks = failedBlocks.slice(0, MAX_FAILED_BLOCKS);
  return {
    uri,
    contentMd5,
    success: recovery !== undefined,
    recovery,
    repairBytes: repairBytes || undefined,
    ...(blocks.length > 0 && {
      receivedSymbolsForFailedBlocks: blocks.map(({ receivedSymbols }) => receivedSymbols),
      totalSymbolsForFailedBlocks: blocks.map(({ sourceSymbols }) => sourceSymbols),
    }),
  };
}
