// One FLUTE session at the receiver: its FDT database (RFC 3926 3.2), and the way of each packet to its object.
import type { FdtFile, Toi } from '../fdt/fdt';
import { FDT_INSTANCE_IDS, FDT_TOI } from '../wire/lct';
import type { AlcPacket } from '../wire/parse-packet';
import type { Holder } from './budget';
import { CLOSE_GRACE_MS, type ReceiverContext } from './context';
import { EarlyPackets } from './early-packets';
import type { ReceivedFdt, SessionId } from './events';
import { expiresMs, FdtCollector } from './fdt-collector';
import { IncomingObject } from './incoming-object';

const DESCRIPTION_OVERHEAD_BYTES = 1024;
const MAX_VERSIONS_OF_URL = 64;

/** The latest FDT instance that describes an object. */
interface Validity {
  instanceId: number;
  expiresMs: number;
}

interface Entry extends Holder, Validity {
  object: IncomingObject;
  /** The session was closed after its description. A sender that begins anew may give its TOI to other bytes. */
  isPast?: boolean;
  /** A full FDT instance has left it out. */
  isLeftOut?: boolean;
}

/** Ids wrap (RFC 3926 3.4.1). A lower id with a later expiry comes from a sender that has started again. */
function isOlder(a: Validity, b: Validity): boolean {
  const behind = (b.instanceId - a.instanceId + FDT_INSTANCE_IDS) % FDT_INSTANCE_IDS;
  return behind > 0 && behind < FDT_INSTANCE_IDS / 2 && a.expiresMs <= b.expiresMs;
}

export class Session {
  private readonly entries = new Map<Toi, Entry>();
  /** The versions of each URL, oldest first. */
  private readonly versions = new Map<string, Entry[]>();
  /** When each object that the sender has closed is to be reported as incomplete. */
  private readonly closing = new Map<Entry, number>();
  private readonly fdts: FdtCollector;
  private readonly early: EarlyPackets;
  private closedAtMs: number | undefined;
  private snapshot: Validity | undefined;

  constructor(
    readonly id: SessionId,
    private readonly context: ReceiverContext,
  ) {
    this.fdts = new FdtCollector(id, context);
    this.early = new EarlyPackets(context.earlyPackets);
  }

  get unfinished(): IncomingObject[] {
    return [...this.entries.values()].map(({ object }) => object).filter(({ state }) => state === 'collecting');
  }

  add(packet: AlcPacket, nowMs: number): void {
    if (!packet.closeSession && nowMs - (this.closedAtMs ?? nowMs) > CLOSE_GRACE_MS) {
      this.clear('the sender closed its session, and began another', this.closedAtMs);
    }
    if (packet.toi === FDT_TOI) {
      const fdt = this.fdts.add(packet, nowMs);
      // A new instance is no straggler of the closed session, so nothing that follows it may be cleared with that.
      if (fdt && !packet.closeSession) this.closedAtMs = undefined;
      if (fdt) this.apply(fdt, nowMs);
    } else if (packet.toi !== undefined) {
      this.route(packet.toi, packet, nowMs);
    }
    if (packet.closeSession) this.close(nowMs);
  }

  advance(nowMs: number): void {
    for (const [entry, dueMs] of this.closing) {
      if (dueMs > nowMs) continue;
      this.closing.delete(entry);
      if (entry.object.state === 'collecting') this.context.emit({ type: 'incomplete', object: entry.object });
    }
  }

  offerAgain(): void {
    for (const { object } of this.entries.values()) object.offerAgain();
  }

  /** Forgets all but the undescribed packets that came after `untilMs`. Unfinished objects fail for the given reason. */
  clear(reason: string, untilMs = Infinity): void {
    for (const entry of this.entries.values()) this.fail(entry, reason);
    this.fdts.clear(untilMs);
    this.early.clear(untilMs);
    this.closedAtMs = this.snapshot = undefined;
  }

  private close(nowMs: number): void {
    const first = this.closedAtMs === undefined;
    this.closedAtMs = nowMs;
    if (!first) return;
    this.snapshot = undefined;
    for (const entry of this.entries.values()) {
      this.closing.set(entry, nowMs + CLOSE_GRACE_MS);
      entry.isPast = true;
    }
    this.context.emit({ type: 'closed', session: this.id });
  }

  private route(toi: Toi, packet: AlcPacket, nowMs: number): void {
    const entry = this.entries.get(toi);
    if (!entry || entry.expiresMs < nowMs) return this.early.keep(toi, packet, nowMs);
    const { object } = entry;
    object.resumeIfOffered();
    if (object.state !== 'collecting') return;
    object.heardAtMs = nowMs;
    const couldRead = object.oti !== undefined;
    if (!object.add(packet)) return this.early.keep(toi, packet, nowMs);
    if (packet.closeObject || this.closing.has(entry)) this.closing.set(entry, nowMs + CLOSE_GRACE_MS);
    if (couldRead) this.dropOlderVersions(entry);
    else this.replay(entry, nowMs);
  }

  private replay(entry: Entry, nowMs: number): void {
    const { toi } = entry.object.file;
    for (const packet of this.early.take(toi, nowMs)) this.route(toi, packet, nowMs);
    this.dropOlderVersions(entry);
  }

  /** Once a version is complete, the older ones of its URL must not be delivered any more. */
  private dropOlderVersions(entry: Entry): void {
    if (entry.object.state !== 'complete') return;
    this.closing.delete(entry);
    const versions = this.versions.get(entry.object.file.contentLocation) ?? [];
    for (const older of versions.slice(0, Math.max(0, versions.indexOf(entry)))) {
      const { object } = older;
      if (object.state === 'collecting') this.context.emit({ type: 'superseded', object });
      this.remove(older);
    }
  }

  private apply(fdt: ReceivedFdt, nowMs: number): void {
    this.context.emit({ type: 'fdt', fdt });
    if (fdt.expired) return;
    const validity = { instanceId: fdt.instanceId, expiresMs: expiresMs(fdt, nowMs) };
    if (fdt.full && !this.takeSnapshot(fdt, validity, nowMs)) return;
    for (const file of fdt.files) {
      const entry = this.renew(file, validity, nowMs) ?? this.enter(file, validity);
      if (!entry) continue;
      entry.object.expiresMs = entry.expiresMs;
      entry.object.describe(file);
      this.replay(entry, nowMs);
    }
  }

  /** Of two full instances the higher id counts, and what it leaves out is sent no more (TS 26.346 7.2.14). */
  private takeSnapshot({ files }: ReceivedFdt, validity: Validity, nowMs: number): boolean {
    if (this.snapshot && isOlder(validity, this.snapshot)) return false;
    this.snapshot = validity;
    const listed = new Set(files.map(({ toi }) => toi));
    for (const [toi, entry] of this.entries) {
      const isLeftOut = !listed.has(toi) && !entry.isLeftOut && !isOlder(validity, entry);
      if (isLeftOut) this.closing.set(entry, nowMs + CLOSE_GRACE_MS);
      entry.isLeftOut = !listed.has(toi) && (entry.isLeftOut || isLeftOut);
    }
    return true;
  }

  /** Finds the entry of a file that is described again. One whose TOI now means another file is dropped. */
  private renew(file: FdtFile, validity: Validity, nowMs: number): Entry | undefined {
    const entry = this.entries.get(file.toi);
    if (!entry) return undefined;
    // After the expiry or a close, only a digest can show that the TOI still stands for the same bytes.
    const isVouchedFor = file.contentMd5 && entry.object.file.contentMd5;
    const lapsed = entry.expiresMs < nowMs && !isVouchedFor;
    if (
      lapsed ||
      (entry.isPast && !isVouchedFor && this.closedAtMs === undefined) ||
      entry.object.isContradictedBy(file)
    ) {
      this.fail(entry, lapsed ? 'its description expired' : `its TOI, ${file.toi}, was given to another file`);
      return undefined;
    }
    if (validity.expiresMs >= entry.expiresMs) Object.assign(entry, validity);
    if (entry.isPast && this.closedAtMs === undefined) {
      entry.isPast = false;
      this.closing.delete(entry);
    }
    this.context.descriptions.charge(entry, 0);
    return entry;
  }

  private enter(file: FdtFile, validity: Validity): Entry | undefined {
    const { contentLocation, contentType = '', contentMd5 = '' } = file;
    const versions = this.versions.get(contentLocation) ?? [];
    const newest = versions.at(-1);
    if (newest && !newest.isPast && isOlder(validity, newest)) return undefined;
    if (versions.length === MAX_VERSIONS_OF_URL) this.fail(versions[0], 'too many newer versions were described');
    const object = new IncomingObject(this.id, file, this.context, () => this.dropOlderVersions(entry));
    object.expiresMs = validity.expiresMs;
    const entry: Entry = { ...validity, object, evict: () => this.fail(entry, 'too many other files were described') };
    const unicast = [file.etag, file.byteRangeUris, file.backupByteRangeUris].join('');
    const textBytes = 2 * (contentLocation.length + contentType.length + contentMd5.length + unicast.length);
    if (!this.context.descriptions.charge(entry, DESCRIPTION_OVERHEAD_BYTES + textBytes)) return undefined;
    this.entries.set(file.toi, entry);
    this.versions.set(contentLocation, [...(this.versions.get(contentLocation) ?? []), entry]);
    this.context.emit({ type: 'described', object });
    return entry;
  }

  private fail(entry: Entry, reason: string): void {
    entry.object.fail(reason);
    this.remove(entry);
  }

  private remove(entry: Entry): void {
    const { toi, contentLocation } = entry.object.file;
    const others = this.versions.get(contentLocation)?.filter((version) => version !== entry) ?? [];
    if (others.length > 0) this.versions.set(contentLocation, others);
    else this.versions.delete(contentLocation);
    this.entries.delete(toi);
    this.closing.delete(entry);
    this.context.descriptions.release(entry);
    entry.object.refuse();
  }
}
