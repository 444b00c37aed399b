// One receiver's reception reports for one session (TR 26.946 6.1.1): acknowledgements, or statistics with QoE metrics.
import { RECEPTION_REPORT_TYPE, type ReceptionReport, type ReportedFile, writeReceptionReport } from '@bmsc/adp';
import type { ReceptionReporting } from '@bmsc/announcement';
import { backOffMs, inRandomOrder, type Receiver } from '../procedures/receiver';
import type { FollowedSession } from '../procedures/sessions';
import { findMetric, type Measurement, QoeMeter } from './qoe-meter';

/** A report leaves early when it has this many. */
const MAX_FILES = 200;

/** The files that each type lists. A type that is not known here is answered as RAck, the schema's default. */
const LISTS: Record<string, ((file: ReportedFile) => boolean) | undefined> = {
  star: (file) => file.success,
  'star-all': () => true,
  'star-only': () => false,
};

const statisticalList = ({ reportType }: ReceptionReporting): (typeof LISTS)[string] =>
  Object.hasOwn(LISTS, reportType.toLowerCase()) ? LISTS[reportType.toLowerCase()] : undefined;

export class ReceptionReporter {
  private readonly files = new Map<string, ReportedFile>();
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
    const isSampled = this.receiver.unicast.isOn && this.percentile < (receptionReport?.samplePercent ?? 0);
    return isSampled ? receptionReport : undefined;
  }

  measure(measurement: Measurement, nowMs: number): void {
    if (this.reporting) this.open(nowMs).add(measurement);
  }

  /** A later outcome of the same version replaces one that has not left yet. */
  add(file: ReportedFile, nowMs: number): void {
    const { reporting } = this;
    if (!reporting) return;
    const lists = statisticalList(reporting);
    const key = `${file.contentMd5} ${file.uri}`;
    this.files.delete(key);
    if (lists ? lists(file) : file.success) this.files.set(key, file);
    if (file.repairBytes && !reporting.forceTimeIndependence) this.repairedAtMs = nowMs;
    if (this.files.size >= MAX_FILES) this.flush(nowMs);
    else if (!lists && file.success) this.schedule(reporting, nowMs, this.repairedAtMs === nowMs);
  }

  /** Statistics are due at each interval, and when the session has ended and its files are `settled`. */
  advance(nowMs: number, settled: boolean): void {
    const { reporting, session } = this;
    if (!reporting) return;
    if (statisticalList(reporting) && session.isOnAir(nowMs)) this.open(nowMs);
    if (this.isPending) {
      const isOver = settled && session.hasEnded(nowMs);
      const intervalIsUp = nowMs >= this.periodStartMs + 1000 * (reporting.intervalSeconds || Infinity);
      if (isOver || intervalIsUp) this.schedule(reporting, nowMs, isOver && session.hasEnded(this.repairedAtMs));
    }
    if (nowMs >= this.dueMs) this.flush(nowMs);
  }

  /** Sends what there is, without a back-off. */
  flush(nowMs: number): void {
    const { reporting, receiver } = this;
    if (reporting && this.isPending) {
      const uris = inRandomOrder(reporting.serviceUris, receiver.random);
      const body = writeReceptionReport(this.compose(reporting, uris[0], nowMs));
      void receiver.unicast.report('reception', uris, RECEPTION_REPORT_TYPE, body);
    }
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
    const files = [...this.files.values()].filter(lists ?? (({ success }) => success));
    if (!lists) {
      return {
        kind: 'acknowledgement',
        files: files.map((file) => ({ ...file, clientId, sessionId: this.session.name })),
      };
    }
    // Without them StaR-only would say nothing.
    const hasMetrics = this.session.qoeMetrics !== undefined || lists === LISTS['star-only'];
    const qoe = hasMetrics ? this.meter?.take(nowMs) : undefined;
    return { kind: 'statistics', reports: [{ sessionType: 'download', serviceId, clientId, serviceURI, files, qoe }] };
  }
}
