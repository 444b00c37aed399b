// One receiver's reception reports for one session (TS 26.346 9.4): acknowledgements, or statistics with QoE metrics.
import { type ReceptionReport, type ReportedFile, writeReceptionReport, writeReportMessage } from '@bmsc/adp';
import type { ReceptionReporting } from '@bmsc/announcement';
import { backOffMs, inRandomOrder, type Receiver } from '../procedures/receiver';
import type { FollowedSession } from '../procedures/sessions';
import { findMetric, type Measurement, QoeMeter } from './qoe-meter';

/** A report leaves early when it has this many. */
const MAX_FILES = 200;
/** Or when a player's reports would pass either of these. */
const MAX_DASH_REPORTS = 32;
export const MAX_DASH_BYTES = 128 * 1024;

/** Statistics tell of the broadcast, before any repair. An acknowledgement tells of the outcome (9.4.1). */
const beforeRepair = (file: ReportedFile): ReportedFile => ({
  ...file,
  success: file.success && file.recovery !== 'repair',
});
const afterRepair = (file: ReportedFile): ReportedFile => ({
  ...file,
  receivedSymbolsForFailedBlocks: undefined,
  totalSymbolsForFailedBlocks: undefined,
});

/** The files that each type lists. A type that is not known here is answered as RAck, the schema's default. */
const LISTS: Record<string, ((file: ReportedFile) => boolean) | undefined> = {
  star: (file) => file.success,
  'star-all': () => true,
  'star-only': () => false,
};

const statisticalList = ({ reportType }: ReceptionReporting): (typeof LISTS)[string] =>
  Object.hasOwn(LISTS, reportType.toLowerCase()) ? LISTS[reportType.toLowerCase()] : undefined;

export class ReceptionReporter {
  /** The service has other sessions, so a report must name its own (9.4.6). */
  hasSiblings = false;
  private readonly files = new Map<string, ReportedFile>();
  private dashReports: string[] = [];
  /** Drawn once, so that a receiver stays in the sample, or out of it. */
  private readonly percentile: number;
  /** Present while there is a period that has not been reported. */
  private meter: QoeMeter | undefined;
  private periodStartMs = 0;
  private dueMs = Infinity;
  private repairedAtMs = -Infinity;

  constructor(
    private readonly receiver: Receiver,
    private readonly session: FollowedSession,
  ) {
    this.percentile = 100 * receiver.random.next();
  }

  /** Whether a report has yet to leave. */
  get isPending(): boolean {
    const { reporting } = this;
    return reporting !== undefined && (statisticalList(reporting) ? this.meter !== undefined : this.files.size > 0);
  }

  get isDeferred(): boolean {
    return this.isPending && this.dueMs < Infinity;
  }

  private get reporting(): ReceptionReporting | undefined {
    const { receptionReport } = this.session.procedures;
    if (!receptionReport || !this.receiver.unicast.isOn) return undefined;
    const isSampled = !statisticalList(receptionReport) || this.percentile < receptionReport.samplePercent;
    return isSampled ? receptionReport : undefined;
  }

  measure(measurement: Measurement, nowMs: number): void {
    if (this.reporting) this.open(nowMs).add(measurement);
  }

  /** A player's QoE report waits for the next reception report. False if none is asked for. */
  addDashReport(report: string, nowMs: number): boolean {
    const { reporting } = this;
    if (!reporting?.dashQoe) return false;
    const bytes = Buffer.byteLength(this.dashReports.join('') + report);
    if (this.dashReports.length >= MAX_DASH_REPORTS || bytes > MAX_DASH_BYTES) this.flush(nowMs);
    this.open(nowMs);
    this.dashReports.push(report);
    return true;
  }

  /** A later outcome of the same version replaces one that has not left yet. */
  add(file: ReportedFile, nowMs: number): void {
    const { reporting } = this;
    if (!reporting) return;
    const lists = statisticalList(reporting);
    const key = `${file.contentMd5} ${file.uri}`;
    this.files.delete(key);
    if (lists ? lists(beforeRepair(file)) : file.success) this.files.set(key, file);
    if (file.repairBytes && !reporting.forceTimeIndependence) this.repairedAtMs = nowMs;
    if (this.files.size >= MAX_FILES) this.flush(nowMs);
    // Every receiver acknowledges, and in a long session all would reach the limit with the same file.
    else if (!lists && this.files.size >= MAX_FILES / 2) this.schedule(reporting, nowMs, false);
  }

  /** A report is due when the session has ended and its files are `settled` (9.4.4); statistics also at each interval. */
  advance(nowMs: number, settled: boolean): void {
    const { reporting, session } = this;
    if (!reporting) return;
    if (statisticalList(reporting) && session.isOnAir(nowMs)) this.open(nowMs);
    if (this.isPending) {
      const isOver = settled && session.hasEnded(nowMs);
      const intervalSeconds = (statisticalList(reporting) && reporting.intervalSeconds) || Infinity;
      const intervalIsUp = nowMs >= this.periodStartMs + 1000 * intervalSeconds;
      if (isOver || intervalIsUp) this.schedule(reporting, nowMs, isOver && session.hasEnded(this.repairedAtMs));
    }
    if (nowMs >= this.dueMs) this.flush(nowMs);
  }

  /** Sends what there is, without a back-off. */
  flush(nowMs: number): void {
    const { reporting, receiver } = this;
    if (reporting && this.isPending) {
      const uris = inRandomOrder(reporting.serviceUris, receiver.random);
      const { dashQoe } = reporting;
      const attached = dashQoe && 100 * receiver.random.next() < dashQoe.samplePercent ? this.dashReports : [];
      const { type, body } = writeReportMessage(
        writeReceptionReport(this.compose(reporting, uris[0], nowMs)),
        attached,
      );
      void receiver.unicast.report('reception', uris, type, body);
    }
    this.dashReports = [];
    this.files.clear();
    this.meter = undefined;
    this.dueMs = Infinity;
  }

  private open(nowMs: number): QoeMeter {
    if (!this.meter) this.periodStartMs = nowMs;
    return (this.meter ??= new QoeMeter(
      nowMs,
      this.session.qoeMetrics?.flatMap((name) => findMetric(name) ?? []),
    ));
  }

  /** The back-off of a repair has spread the receivers already, so a report may follow it at once. */
  private schedule(reporting: ReceptionReporting, nowMs: number, followsRepair: boolean): void {
    if (followsRepair) this.dueMs = nowMs;
    else if (this.dueMs === Infinity) this.dueMs = nowMs + backOffMs(reporting, this.receiver.random);
  }

  private compose(reporting: ReceptionReporting, serviceURI: string, nowMs: number): ReceptionReport {
    const { serviceId, settings } = this.receiver;
    const { clientId } = settings;
    const lists = statisticalList(reporting);
    const files = [...this.files.values()]
      .map(lists ? beforeRepair : afterRepair)
      .filter(lists ?? (({ success }) => success));
    if (!lists) {
      return {
        kind: 'acknowledgement',
        files: files.map((file) => ({ ...file, clientId, sessionId: this.session.name })),
      };
    }
    const { isStream } = this.session;
    // Without them StaR-only, and any report of a stream, would say nothing.
    const hasMetrics = isStream || this.session.qoeMetrics !== undefined || lists === LISTS['star-only'];
    const metrics = hasMetrics ? this.meter?.take(nowMs) : undefined;
    const qoe = this.hasSiblings || isStream ? { ...metrics, media: [{ sessionId: this.session.name }] } : metrics;
    const statesSuccess = lists === LISTS['star-all'];
    return {
      kind: 'statistics',
      reports: [
        {
          sessionType: isStream ? 'streaming' : 'download',
          serviceId,
          clientId,
          serviceURI,
          files,
          qoe,
          statesSuccess,
        },
      ],
    };
  }
}
