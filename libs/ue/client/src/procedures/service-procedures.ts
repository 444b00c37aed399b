// The associated delivery procedures of one service that the client receives: it repairs its files, and reports.
import { EventEmitter } from 'node:events';
import type { ReceivedService } from '@bmsc/announcement';
import type { ReceivedObject } from '@bmsc/flute';
import type { FluteBearer } from '../core/schedule';
import { FileRepair } from '../repair/file-repair';
import type { Access } from '../reports/consumption-reporter';
import type { Metrics } from '../reports/metrics';
import type { Measurement } from '../reports/qoe-meter';
import { measurementOf, type Outcome, ServiceReports } from '../reports/service-reports';
import type { Receiver } from './receiver';
import { FollowedSessions } from './sessions';

const MAX_REPAIRS_AT_ONCE = 32;

export class ServiceProcedures extends EventEmitter<{ unrepaired: [object: ReceivedObject, reason: string] }> {
  readonly sessions: FollowedSessions;
  /** For consumption reports. Unless a streaming API sets it, it is `broadcast` while a session is on air. */
  access: Access | undefined;
  private readonly repairs = new Map<ReceivedObject, FileRepair>();
  private readonly beforeRepair = new WeakMap<ReceivedObject, Outcome['failedBlocks']>();
  private readonly reports: ServiceReports;

  constructor(
    private readonly receiver: Receiver,
    private readonly metrics: Metrics,
  ) {
    super();
    this.sessions = new FollowedSessions((message) => receiver.unicast.warn(message));
    this.reports = new ServiceReports(receiver);
  }

  /** Does what is due. Gives the bearers to listen to: an ended one is kept while its files wait for repair. */
  follow(service: ReceivedService | undefined, nowMs: number): FluteBearer[] {
    const repairs = [...this.repairs.values()];
    const repairing = new Set(repairs.filter(({ isPending }) => isPending).map(({ session }) => session));
    this.sessions.follow(service, nowMs, (session) => repairing.has(session));
    let asking = repairs.filter(({ isAsking }) => isAsking).length;
    // Only the version that was described last is repaired (TS 26.346 9.3.2). An older one waits for it to fail.
    const newest = new Map(repairs.flatMap((repair) => (repair.isPending ? [[repair.fileKey, repair] as const] : [])));
    for (const [object, repair] of [...this.repairs].filter(([, { isAsking }]) => !isAsking)) {
      repair.advance(nowMs, asking < MAX_REPAIRS_AT_ONCE && (newest.get(repair.fileKey) ?? repair) === repair);
      if (repair.isDeferred) void repair.session.joinAnnouncedRepair(this.receiver.unicast);
      if (!repair.isAsking) continue;
      asking++;
      if (!this.beforeRepair.has(object)) this.beforeRepair.set(object, object.missingSymbols());
    }
    const { all } = this.sessions;
    const unsettled = new Set(repairs.filter(({ isSettled }) => !isSettled).map(({ session }) => session));
    const access = this.access ?? (all.some((session) => session.isOnAir(nowMs)) ? 'broadcast' : undefined);
    this.reports.advance(service, access, { all, unsettled }, nowMs);
    return [...all.map(({ bearer }) => bearer), ...[...repairing].flatMap(({ repairBearer }) => repairBearer ?? [])];
  }

  get owesReports(): boolean {
    return this.reports.isOwing;
  }

  /** A session that is left is complete (TS 26.346 9.4.2). Its reports keep their back-off while the client `isOpen`. */
  leave(nowMs: number, isOpen: boolean): void {
    this.sessions.follow(undefined, nowMs, () => false);
    if (isOpen) this.reports.advance(undefined, undefined, { all: [], unsettled: new Set() }, nowMs);
    else this.reports.leave(nowMs);
  }

  /** For a streaming API: what it knows of the playback goes into the QoE reports and the collections of metrics. */
  measure(measurement: Measurement): void {
    const nowMs = Date.now();
    const session = this.sessions.all.find((one) => one.isOnAir(nowMs));
    if (session) this.reports.measure(session, measurement, nowMs);
    this.metrics.add(this.receiver.serviceId, measurement);
  }

  /** A DASH player's QoE report. False if no session asks this receiver for one. */
  addDashReport(report: string): boolean {
    const nowMs = Date.now();
    const running = this.sessions.all.filter((session) => !session.hasEnded(nowMs));
    const onAir = running.filter((session) => session.isOnAir(nowMs));
    return [...onAir, ...running].some((session) => this.reports.addDashReport(session, report, nowMs));
  }

  isAnnounced(object: ReceivedObject): boolean {
    return this.sessions.find(object.session, Date.now())?.isAnnounced ?? false;
  }

  isUpdate(object: ReceivedObject): boolean {
    return !this.repairs.has(object) && (this.sessions.find(object.session, Date.now())?.isUpdate(object) ?? false);
  }

  started(object: ReceivedObject): void {
    const session = this.sessions.find(object.session, Date.now());
    const onFailure = (reason: string): void => void this.emit('unrepaired', object, reason);
    if (session) this.repairs.set(object, new FileRepair(object, session, this.receiver, onFailure));
  }

  /** The sender has closed the object too early. False if no repair will come. */
  repair(object: ReceivedObject): boolean {
    return this.repairs.get(object)?.begin(Date.now()) ?? false;
  }

  received(object: ReceivedObject): void {
    const repairBytes = this.repairs.get(object)?.repairBytes ?? 0;
    if (repairBytes > 0)
      this.report(object, { repairBytes, recovery: 'repair', failedBlocks: this.beforeRepair.get(object) });
    else this.report(object, { repairBytes, recovery: object.usedFec ? 'fec' : 'broadcast' });
    this.forget(object);
  }

  lost(object: ReceivedObject): void {
    this.report(object, {
      repairBytes: this.repairs.get(object)?.repairBytes ?? 0,
      failedBlocks: this.beforeRepair.get(object) ?? object.missingSymbols(),
    });
  }

  forget(object: ReceivedObject): void {
    this.repairs.get(object)?.cancel();
    this.repairs.delete(object);
  }

  private report(object: ReceivedObject, outcome: Outcome): void {
    const repair = this.repairs.get(object);
    if (!repair) return;
    repair.isSettled = true;
    this.reports.add(repair.session, object.file, outcome, Date.now());
    this.metrics.add(this.receiver.serviceId, measurementOf(outcome));
  }
}
