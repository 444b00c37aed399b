// Puts the FDT instances of a session together from their packets, and passes on those that are new.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import { fdtText, MAX_FDT_BYTES } from '../fdt/fdt-text';
import { readFdt } from '../fdt/read-fdt';
import { ntpToUnixSeconds } from '../ntp';
import { reasonOf } from '../reason';
import { BlockLayout } from '../schemes/block-layout';
import { requireFormat } from '../schemes/formats';
import type { AlcPacket } from '../wire/parse-packet';
import { Assembly, type AssemblyOwner } from './assembly';
import type { ReceiverContext } from './context';
import type { ReceivedFdt, SessionId } from './events';

const REMEMBERED_INSTANCES = 1024;
const FLUTE_VERSIONS = [1, 2];

interface PartialInstance {
  assembly: Assembly;
  begunMs: number;
  blocks: { position: number; bytes: Uint8Array }[];
}

export function expiresMs({ expiresNtp }: Pick<ReceivedFdt, 'expiresNtp'>, nowMs: number): number {
  return ntpToUnixSeconds(expiresNtp, nowMs / 1000) * 1000;
}

export class FdtCollector {
  private readonly partial = new Map<number, PartialInstance>();
  /** An id is known by its content or its fault, since it comes back with another after a wrap or a restart. */
  private readonly seen = new LRUCache<number, string>({ maxSize: REMEMBERED_INSTANCES, sizeCalculation: () => 1 });

  constructor(
    private readonly session: SessionId,
    private readonly context: ReceiverContext,
  ) {}

  /** Returns the instance that the packet completes, unless it is a repeat. */
  add(packet: AlcPacket, nowMs: number): ReceivedFdt | undefined {
    if (!packet.fdt || packet.symbols.length === 0) return undefined;
    const { session } = this;
    const { instanceId, fluteVersion } = packet.fdt;
    let bytes: Uint8Array | undefined;
    try {
      if (!FLUTE_VERSIONS.includes(fluteVersion)) throw new Error(`its FLUTE version is ${fluteVersion}, not 1 or 2`);
      bytes = this.assemble(instanceId, packet, nowMs);
      if (!bytes || !this.isNew(instanceId, createHash('sha256').update(bytes).digest('base64'))) return undefined;
      const xml = fdtText(bytes, packet.fdtEncoding);
      const { faults, ...fdt } = readFdt(xml);
      if (faults.length > 0) this.fault(instanceId, faults.slice(0, 3).join('; '));
      return { ...fdt, session, instanceId, fluteVersion, xml, expired: expiresMs(fdt, nowMs) < nowMs };
    } catch (error) {
      if (bytes || this.isNew(instanceId, reasonOf(error))) this.fault(instanceId, reasonOf(error));
      return undefined;
    }
  }

  /** Keeps the unfinished instances that were begun after `untilMs`. */
  clear(untilMs: number): void {
    for (const [instanceId, { begunMs }] of this.partial) if (begunMs <= untilMs) this.drop(instanceId);
    this.seen.clear();
  }

  private assemble(instanceId: number, packet: AlcPacket, nowMs: number): Uint8Array | undefined {
    const oti = packet.fti && requireFormat(packet.codepoint).otiFromExtension(packet.fti);
    let instance = this.partial.get(instanceId);
    if (oti && !isDeepStrictEqual(oti, instance?.assembly.layout.oti)) {
      this.drop(instanceId);
      if (oti.transferLength > MAX_FDT_BYTES) {
        throw new Error(`it claims ${oti.transferLength} bytes, and at most ${MAX_FDT_BYTES} are read`);
      }
      instance = this.begin(instanceId, new BlockLayout(oti), nowMs);
    }
    instance?.assembly.add(packet);
    if (!instance?.assembly.complete) return undefined;
    this.drop(instanceId);
    return Buffer.concat(instance.blocks.sort((a, b) => a.position - b.position).map(({ bytes }) => bytes));
  }

  private begin(instanceId: number, layout: BlockLayout, begunMs: number): PartialInstance {
    const { fdtSymbols } = this.context;
    const blocks: PartialInstance['blocks'] = [];
    const owner: AssemblyOwner = {
      takeBlock: (position, bytes) => {
        blocks.push({ position, bytes });
        if (!fdtSymbols.charge(owner, bytes.buffer.byteLength + 256)) this.drop(instanceId);
      },
      evict: () => this.drop(instanceId),
    };
    const instance = { assembly: new Assembly(layout, fdtSymbols, owner), blocks, begunMs };
    this.partial.set(instanceId, instance);
    return instance;
  }

  private drop(instanceId: number): void {
    this.partial.get(instanceId)?.assembly.release();
    this.partial.delete(instanceId);
  }

  private isNew(instanceId: number, fingerprint: string): boolean {
    const known = this.seen.get(instanceId) === fingerprint;
    this.seen.set(instanceId, fingerprint);
    return !known;
  }

  private fault(instanceId: number, reason: string): void {
    this.context.emit({ type: 'fdt-fault', session: this.session, instanceId, reason });
  }
}
