// What an audience hears: each packet is read once, and passes the losses of every receiver.
import { rmSync } from 'node:fs';
import type { FollowedSessions } from '@bmsc/client';
import type { AlcPacket, ReceivedFdt, ReceivedObject, SessionId, Toi } from '@bmsc/flute';
import type { Collector } from '@bmsc/receiver';
import { LRUCache } from 'lru-cache';
import { AiredFile, type Repairs } from './aired-file';
import { addHearers, type Hearers, noHearers } from './packet-log';
import type { SimulatedReceiver } from './simulated-receiver';

const FDT_TOI = 0;
const MAX_INSTANCES = 16;
const MAX_INSTANCE_PACKETS = 4096;

/** An FDT instance, of which a receiver needs every packet. */
interface Instance {
  packets: Map<number, Hearers>;
  /** Known once it has been read. */
  tois?: Toi[];
}

export interface AirOwner {
  readonly receivers: SimulatedReceiver[];
  /** Whether to take up one more file. */
  admits(object: ReceivedObject): boolean;
  /** Its bytes are of no use. */
  abandon(object: ReceivedObject): void;
}

const keyOf = ({ flow, tsi }: SessionId, number: Toi | undefined): string => `${tsi} ${flow} ${number}`;

export class Air implements Collector {
  /** Those that have a receiver without an outcome, the oldest first. */
  readonly files = new Set<AiredFile>();
  readonly packets = { received: 0, dropped: 0 };
  private readonly byToi = new Map<string, AiredFile>();
  private readonly instances = new LRUCache<string, Instance>({ max: MAX_INSTANCES });

  constructor(
    private readonly owner: AirOwner,
    private readonly sessions: FollowedSessions,
    private readonly repairs: Repairs,
  ) {}

  remove(file: AiredFile): void {
    const key = keyOf(file.object.session, file.object.file.toi);
    if (this.byToi.get(key) === file) this.byToi.delete(key);
    this.files.delete(file);
  }

  /** An object is collected only until its layout is known. */
  wants(object: ReceivedObject): boolean {
    const session = this.sessions.find(object.session, Date.now());
    if (session?.isUpdate(object)) return true;
    if (!session?.isAnnounced || !this.owner.admits(object)) return false;
    const file = new AiredFile(object, session, [...this.owner.receivers], this.repairs);
    this.files.add(file);
    this.byToi.set(keyOf(object.session, object.file.toi), file);
    return true;
  }

  take(object: ReceivedObject, path: string, size: number): void {
    if (this.sessions.find(object.session, Date.now())?.isUpdate(object)) this.sessions.update(object, path, size);
    else rmSync(path, { force: true });
  }

  /** Each receiver has an end of its own. */
  incomplete(): void {}

  dropped(): void {}

  fdt({ session, instanceId, files, expired }: ReceivedFdt): void {
    this.instance(keyOf(session, instanceId)).tois = expired ? [] : files.map(({ toi }) => toi);
  }

  packet(packet: AlcPacket, flow: string, bytes: number, timeMs: number): void {
    const session = this.sessions.onPacket(packet, flow, timeMs);
    const id = { flow, tsi: packet.tsi };
    const hearers = this.draw(bytes, timeMs);
    if (packet.toi === FDT_TOI) this.onFdtPacket(packet, id, hearers);
    const file = this.byToi.get(keyOf(id, packet.toi));
    if (file?.log.bytes === 0 && file.object.oti) this.owner.abandon(file.object);
    file?.onPacket(packet, hearers, timeMs);
    if (packet.closeSession) for (const one of this.files) if (one.session === session) one.close(hearers, timeMs);
  }

  private draw(bytes: number, timeMs: number): Hearers {
    const { receivers } = this.owner;
    const hearers = noHearers(receivers.length);
    let dropped = 0;
    for (let index = 0; index < receivers.length; index++) {
      if (receivers[index].loss.drops(bytes, timeMs)) dropped++;
      else hearers[index >> 3] |= 1 << (index & 7);
    }
    this.packets.dropped += dropped;
    this.packets.received += receivers.length - dropped;
    return hearers;
  }

  private onFdtPacket({ fdt, payloadId, symbols }: AlcPacket, id: SessionId, hearers: Hearers): void {
    if (!fdt || symbols.length === 0) return;
    const { packets, tois = [] } = this.instance(keyOf(id, fdt.instanceId));
    const all = hearers.slice();
    addHearers(all, packets.get(payloadId) ?? hearers);
    if (packets.size < MAX_INSTANCE_PACKETS) packets.set(payloadId, all);
    if (tois.length === 0) return;
    const whole = all.slice();
    for (const one of packets.values()) for (let index = 0; index < whole.length; index++) whole[index] &= one[index];
    for (const toi of tois) {
      const file = this.byToi.get(keyOf(id, toi));
      if (file) addHearers(file.described, whole);
    }
  }

  private instance(key: string): Instance {
    const instance = this.instances.get(key) ?? { packets: new Map() };
    this.instances.set(key, instance);
    return instance;
  }
}
