// One receiver's consumption reports for one service: it starts, goes on, changes its way of receiving, or stops.
import {
  CONSUMPTION_REPORT_TYPE,
  type ConsumptionType,
  type ReportedLocation,
  writeConsumptionReport,
} from '@bmsc/adp';
import type { ConsumptionReporting, ReceivedService } from '@bmsc/announcement';
import { backOffMs, inRandomOrder, type Receiver } from '../procedures/receiver';

export type Access = 'broadcast' | 'unicast';

type Announced = Pick<ReceivedService, 'consumptionReporting' | 'serviceAreas' | 'mood'>;

export class ConsumptionReporter {
  private readonly percentile: number;
  private reporting: ConsumptionReporting | undefined;
  private serviceAreas: number[] = [];
  /** The first is the one that is kept for as long as it is announced (TS 26.346 9.4A.3). */
  private servers: string[] = [];
  /** What the server has been told last, and when. */
  private told: Access | undefined;
  private toldAtMs = 0;
  private changeDueMs: number | undefined;
  /** The reports of one receiver must arrive in their order. */
  private posted: Promise<void> | undefined;

  constructor(private readonly receiver: Receiver) {
    this.percentile = 100 * receiver.random.next();
  }

  /** Whether the server still counts this receiver, and is owed a stop. */
  get isCounted(): boolean {
    return this.told !== undefined;
  }

  /** `access` is how the service is received now, if at all. A service that is withdrawn is no longer received. */
  advance(service: Announced | undefined, access: Access | undefined, nowMs: number): void {
    const reporting = service?.consumptionReporting;
    if (!reporting || !access || this.percentile >= reporting.samplePercent) return this.stopInTime(nowMs);
    if (!isToBeReported(service, access, this.receiver.settings.serviceAreas)) return this.stopInTime(nowMs);
    this.reporting = reporting;
    this.serviceAreas = service.serviceAreas;
    if (access === this.told) {
      this.changeDueMs = undefined;
      if (nowMs >= this.toldAtMs + 1000 * (reporting.intervalSeconds || Infinity))
        this.send(`${access}-ongoing`, nowMs);
      return;
    }
    if (this.backsOff(reporting, nowMs)) return;
    const change = access === 'broadcast' ? 'unicast-to-broadcast' : 'broadcast-to-unicast';
    this.send(this.told ? change : `${access}-start`, nowMs);
    this.told = access;
    this.changeDueMs = undefined;
  }

  /** A receiver whose start was never reported leaves without a word. */
  stop(nowMs: number): void {
    if (this.told) this.send(`${this.told}-stop`, nowMs);
    this.told = this.changeDueMs = undefined;
  }

  private stopInTime(nowMs: number): void {
    if (!this.told || !this.reporting || !this.backsOff(this.reporting, nowMs)) this.stop(nowMs);
  }

  /** A whole audience notices a change at the same moment (TS 26.346 9.4A.4). */
  private backsOff(reporting: ConsumptionReporting, nowMs: number): boolean {
    this.changeDueMs ??= nowMs + backOffMs(reporting, this.receiver.random);
    return nowMs < this.changeDueMs;
  }

  private send(type: ConsumptionType, nowMs: number): void {
    if (!this.reporting) return;
    const { serviceId, settings, unicast, random } = this.receiver;
    const { serviceUris, reportClientId, location } = this.reporting;
    const body = writeConsumptionReport({
      serviceId,
      type,
      timeSeconds: nowMs / 1000,
      clientId: reportClientId ? settings.clientId : undefined,
      location: /SAI/i.test(location ?? '') ? areasOf(settings.serviceAreas, this.serviceAreas) : undefined,
    });
    const kept = serviceUris.filter((uri) => uri === this.servers[0]);
    this.servers = [...new Set([...kept, ...inRandomOrder(serviceUris, random)])];
    this.toldAtMs = nowMs;
    this.posted = unicast.report('consumption', this.servers, CONSUMPTION_REPORT_TYPE, body, this.posted);
  }
}

/** TS 26.346 9.4A.2: the MooD header stands in for reports on unicast, and an SAI is reported only within the service's. */
function isToBeReported(
  { mood, consumptionReporting, serviceAreas }: Announced,
  access: Access,
  own: number[],
): boolean {
  if (mood && access === 'unicast') return false;
  const isPlaced = /SAI/i.test(consumptionReporting?.location ?? '') && serviceAreas.length > 0;
  return !isPlaced || areasOf(own, serviceAreas).intersection.length > 0;
}

/** A receiver that names no areas of its `own` is in all those of the service. */
export function areasOf(own: number[], ofService: number[]): ReportedLocation & { kind: 'SAI' } {
  const intraFrequency = own.length > 0 ? own : ofService;
  const intersection = ofService.filter((area) => intraFrequency.includes(area));
  return { kind: 'SAI', intraFrequency, interFrequency: [], intersection };
}
