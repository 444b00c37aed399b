// Works out what the FLUTE sessions of a capture carry, by running the receiver over it without keeping the files.
import {
  type AlcPacket,
  describeShortfall,
  FluteReceiver,
  type FluteReceiverEvent,
  type Oti,
  type ReceivedObject,
  type SessionId,
  type Toi,
} from '@bmsc/flute';
import { CaptureError } from '@bmsc/pcap';
import { formatEndpoint, ipOverheadBytes } from '@bmsc/udp';
import { readUnwrapped, type UnwrappedDatagram } from './captured-flows';
import { flowName } from './flow';

export interface FileSummary {
  toi: Toi;
  location: string;
  contentType?: string;
  contentLength?: number;
  contentEncoding?: string;
  contentMd5?: string;
  fec?: Oti;
  /** `complete` means that every source block can be decoded. The digest is not checked. */
  status: 'complete' | 'incomplete' | 'superseded' | 'failed';
  reason?: string;
}

export interface SessionSummary {
  source: string;
  /** ADDRESS:PORT */
  destination: string;
  /** ADDRESS:PORT of the tunnel in which its first packet came. */
  tunnel?: string;
  tsi: number;
  /** Undefined when no FDT instance could be read. */
  fluteVersion?: number;
  packets: number;
  /** Of whole IP packets. */
  bytes: number;
  /** Unix time of the first packet. */
  startMs: number;
  durationMs: number;
  fdtPackets: number;
  fdtInstances: number;
  closed: boolean;
  files: FileSummary[];
  /** Files beyond the bound on the list. */
  unlistedFiles: number;
  warnings: string[];
}

export interface CaptureSummary {
  datagrams: number;
  /** UDP datagrams that belong to no session below. */
  otherDatagrams: number;
  sessions: SessionSummary[];
  /** Why the capture could not be read to its end. */
  damage?: string;
}

const MAX_SESSIONS = 10_000;
const MAX_FILES = 100_000;
const MAX_WARNINGS = 20;
/** A datagram of another protocol can look like ALC by chance. */
const MIN_PACKETS_WITHOUT_FDT = 3;

class Inspection {
  private datagrams = 0;
  private listedFiles = 0;
  private readonly sessions = new Map<string, SessionSummary>();
  private readonly files = new WeakMap<ReceivedObject, FileSummary>();
  /** Events wait until the packet that raised them has been counted, which makes their session known. */
  private readonly events: FluteReceiverEvent[] = [];
  private readonly receiver = new FluteReceiver({}, (event) => this.events.push(event));

  add(datagram: UnwrappedDatagram): void {
    this.datagrams++;
    const flow = flowName(datagram.source.address, datagram.destination);
    const packet = this.receiver.push(datagram.payload, flow, datagram.timeMs);
    if (packet) this.count(datagram, flow, packet);
    for (const event of this.events.splice(0)) this.note(event);
  }

  finish(damage?: string): CaptureSummary {
    for (const object of this.receiver.unfinished) this.recordOutcome(object, 'incomplete', describeShortfall(object));
    const sessions = [...this.sessions.values()].filter(
      ({ fdtPackets, packets }) => fdtPackets > 0 || packets >= MIN_PACKETS_WITHOUT_FDT,
    );
    for (const session of sessions) {
      if (session.fdtInstances === 0) session.warnings.push('No FDT instance could be read, so no file is known');
    }
    const otherDatagrams = sessions.reduce((rest, { packets }) => rest - packets, this.datagrams);
    return { datagrams: this.datagrams, otherDatagrams, sessions, damage };
  }

  private find({ flow, tsi }: SessionId): SessionSummary | undefined {
    return this.sessions.get(`${tsi} ${flow}`);
  }

  private count(
    { source, destination, payload, timeMs, outer }: UnwrappedDatagram,
    flow: string,
    packet: AlcPacket,
  ): void {
    const { tsi } = packet;
    let session = this.find({ flow, tsi });
    if (!session) {
      if (this.sessions.size >= MAX_SESSIONS) return;
      session = {
        source: source.address,
        destination: formatEndpoint(destination),
        tunnel: outer && formatEndpoint(outer.destination),
        tsi,
        packets: 0,
        bytes: 0,
        startMs: timeMs,
        durationMs: 0,
        fdtPackets: 0,
        fdtInstances: 0,
        closed: false,
        files: [],
        unlistedFiles: 0,
        warnings: [],
      };
      this.sessions.set(`${tsi} ${flow}`, session);
    }
    session.packets++;
    session.bytes += payload.length + ipOverheadBytes(destination.address);
    session.durationMs = Math.max(session.durationMs, Math.round(timeMs - session.startMs));
    session.closed = packet.closeSession;
    if (packet.fdt) session.fdtPackets++;
  }

  private note(event: FluteReceiverEvent): void {
    switch (event.type) {
      case 'fdt': {
        const { session: id, instanceId, fluteVersion, expired } = event.fdt;
        const session = this.find(id);
        if (session) Object.assign(session, { fluteVersion, fdtInstances: session.fdtInstances + 1 });
        if (expired) this.warn(id, `FDT instance ${instanceId} had expired when it was captured`);
        return;
      }
      case 'fdt-fault':
        return this.warn(event.session, `FDT instance ${event.instanceId}: ${event.reason}`);
      case 'described':
        return this.list(event.object);
      case 'complete':
      case 'superseded':
        return this.recordOutcome(event.object, event.type);
      case 'failed':
        return this.recordOutcome(event.object, event.type, event.reason);
      default:
    }
  }

  private list(object: ReceivedObject): void {
    const session = this.find(object.session);
    if (!session) return;
    if (this.listedFiles++ >= MAX_FILES) {
      session.unlistedFiles++;
      return;
    }
    const summary: FileSummary = { toi: object.file.toi, location: object.file.contentLocation, status: 'incomplete' };
    this.files.set(object, summary);
    session.files.push(summary);
  }

  private recordOutcome(object: ReceivedObject, status: FileSummary['status'], reason?: string): void {
    const summary = this.files.get(object);
    const { contentType, contentLength, contentEncoding, contentMd5 } = object.file;
    const details = { status, reason, contentType, contentLength, contentEncoding, contentMd5, fec: object.oti };
    if (summary) Object.assign(summary, details);
  }

  private warn(id: SessionId, warning: string): void {
    const warnings = this.find(id)?.warnings;
    if (warnings && warnings.length < MAX_WARNINGS) warnings.push(warning);
  }
}

/** Throws for a file that is no capture. One that breaks off is explained as far as it goes. */
export async function inspectCapture(path: string): Promise<CaptureSummary> {
  const inspection = new Inspection();
  try {
    for await (const datagram of readUnwrapped(path)) inspection.add(datagram);
    return inspection.finish();
  } catch (error) {
    const summary = error instanceof CaptureError ? inspection.finish(error.message) : undefined;
    if (!summary?.datagrams) throw error;
    return summary;
  }
}
