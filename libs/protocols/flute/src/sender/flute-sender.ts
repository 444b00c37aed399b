// The sending end of one FLUTE session: takes transmissions in order, and hands out packets when asked.
import { reasonOf } from '../reason';
import { FLAG_CLOSE_SESSION } from '../wire/lct';
import { fdtEntry, FdtRepeater } from './fdt-repeater';
import { KeptInstances, writeInstance } from './kept-instances';
import { ObjectList } from './object-list';
import { ObjectPass } from './object-pass';
import { checkWholeNumber, ObjectPlan, packetLimit } from './object-plan';
import { MAX_TOI } from './toi';
import type {
  FluteSenderEvent,
  FluteSenderOptions,
  ListedObject,
  ObjectSource,
  Transmission,
  TransmissionProgress,
} from './transmission';

const DEFAULT_FDT_LIFETIME_SECONDS = 300;
const MAX_FDT_LIFETIME_SECONDS = 365 * 24 * 3600;
const MAX_TSI = 0xffff;
/** As many as there are TOIs. A transmission beyond that fails. */
const MAX_QUEUE_LENGTH = MAX_TOI;
const CLOSE_SESSION_PACKETS = 3;

interface OnAir {
  pass: ObjectPass;
  fdt: FdtRepeater | undefined;
}

/** It has a pass once its turn has been near. That knows where an interrupted transmission goes on. */
interface Waiting {
  transmission: Transmission;
  source: ObjectSource;
  pass?: ObjectPass;
}

/** The event handler is called synchronously, and may enqueue and withdraw. */
export class FluteSender {
  /** What the packet that was written last carries. Those that close the session count as FDT. */
  lastKind: 'source' | 'repair' | 'fdt' = 'fdt';
  private readonly lifetimeSeconds: number;
  private queue: Waiting[] = [];
  private readonly list = new ObjectList();
  private readonly kept = new KeptInstances();
  private onAir: OnAir | undefined;
  /** The transmission that goes next, once it has left the queue to have its first block encoded. */
  private upNext: ObjectPass | undefined;
  private readonly started = new WeakSet<ObjectPass>();
  private lastFdt: FdtRepeater | undefined;
  private fdtCounter: number;
  private fdtLimit: number;
  private waitsForFdtCounter = false;
  /** Undefined while the session is open. */
  private closePacketsLeft: number | undefined;

  constructor(
    private readonly options: FluteSenderOptions,
    private readonly onEvent: (event: FluteSenderEvent) => void,
  ) {
    this.lifetimeSeconds = options.fdtLifetimeSeconds ?? DEFAULT_FDT_LIFETIME_SECONDS;
    checkWholeNumber('The TSI', options.tsi, 0, MAX_TSI);
    checkWholeNumber('The FDT lifetime in seconds', this.lifetimeSeconds, 1, MAX_FDT_LIFETIME_SECONDS);
    packetLimit(options);
    this.fdtCounter = options.fdtInstances.next;
    this.fdtLimit = options.fdtInstances.limit;
  }

  /** 0 while there are packets to take; Infinity until `enqueue`, `allowFdtInstances` or `close` brings some. */
  get nextDueMs(): number {
    const due = this.hasTransmissions ? !this.waitsForFdtCounter : Boolean(this.closePacketsLeft);
    return due ? 0 : Infinity;
  }

  /** Whether `close` was called and its last packet has been taken. */
  get closed(): boolean {
    return this.closePacketsLeft === 0;
  }

  get progress(): TransmissionProgress | undefined {
    if (!this.onAir) return undefined;
    const { transmission, plan, packetsSent } = this.onAir.pass;
    const totalBytes = transmission.object.transferLength;
    const sentBytes = Math.floor(totalBytes * (packetsSent / (plan.packetCount || 1)));
    return { id: transmission.id, sentBytes, totalBytes };
  }

  /** Each transmission ends in a `sent` or a `failed` event, unless it is withdrawn. */
  enqueue(transmission: Transmission, source: ObjectSource): void {
    if (this.closePacketsLeft !== undefined) this.reportFailure(transmission, 'The session is closed.');
    else if (this.queue.length < MAX_QUEUE_LENGTH) this.queue.push({ transmission, source });
    else this.reportFailure(transmission, `The queue is full with ${MAX_QUEUE_LENGTH} transmissions.`);
  }

  /**
   * These go first, in this order; an id that is not here is passed over. The transmission on air is interrupted,
   * unless it leads them. It later goes on with its next packet, behind its FDT instance, and is not `started` again.
   */
  prioritize(ids: string[]): void {
    const places = new Map(ids.map((id, place) => [id, place]));
    const placeOf = ({ transmission }: Waiting): number => places.get(transmission.id) ?? ids.length;
    const begun = [this.onAir?.pass, this.upNext].flatMap((pass) =>
      pass ? [{ transmission: pass.transmission, source: pass.source, pass }] : [],
    );
    this.queue = [...begun, ...this.queue].sort((a, b) => placeOf(a) - placeOf(b));
    this.upNext = undefined;
    if (this.onAir && this.queue[0].pass === this.onAir.pass) this.queue.shift();
    else this.onAir = undefined;
  }

  /** From the next transmission on, these objects are described together. */
  describe(objects: ListedObject[]): void {
    this.list.replace(objects, (listed) => {
      const transmission = { ...listed, round: 0, last: false };
      return fdtEntry(transmission, this.plan(transmission));
    });
  }

  /** Drops a transmission, even in mid-air, without an event. False when it is not here. */
  withdraw(id: string): boolean {
    const pass = [this.onAir?.pass, this.upNext].find((candidate) => candidate?.transmission.id === id);
    const index = this.queue.findIndex(({ transmission }) => transmission.id === id);
    if (pass) this.drop(pass);
    else if (index >= 0) this.queue.splice(index, 1)[0].pass?.release();
    return pass !== undefined || index >= 0;
  }

  allowFdtInstances(limit: number): void {
    this.fdtLimit = Math.max(this.fdtLimit, limit);
    this.waitsForFdtCounter = false;
  }

  /** Ends the session with close-session packets: after the queue, or with `discard` in place of it. */
  close({ discard = false }: { discard?: boolean } = {}): void {
    if (discard) this.release();
    this.closePacketsLeft ??= CLOSE_SESSION_PACKETS;
  }

  /** Drops every transmission and frees its blocks, without events. */
  release(): void {
    for (const { pass } of this.queue.splice(0)) pass?.release();
    if (this.onAir) this.drop(this.onAir.pass);
    if (this.upNext) this.drop(this.upNext);
  }

  /** Encodes one block, up to one beyond the block on air, so that `nextPacket` need not. False when none is left. */
  prepareAhead(): boolean {
    const current = this.onAir?.pass;
    try {
      if (current?.prepareAhead()) return true;
    } catch (error) {
      if (current) this.fail(current, error);
      return true;
    }
    if ((current?.encodedBlocks ?? 0) + (this.upNext?.encodedBlocks ?? 0) >= 2) return false;
    const pass = current?.hasBlockToEncode ? current : this.peekNext();
    if (!pass?.hasBlockToEncode) return false;
    this.encodeBlock(pass);
    return true;
  }

  /** Writes the next packet at `offset` and returns its length, or 0 when nothing is due. `nowMs` is Unix time. */
  nextPacket(nowMs: number, target: Uint8Array, offset: number): number {
    // Every step that raises an event starts over, because the handler may have changed the queue.
    while (this.hasTransmissions) {
      const { onAir } = this;
      if (!onAir) {
        this.startNext();
      } else if (nowMs > (onAir.pass.transmission.deadlineMs ?? Infinity)) {
        this.drop(onAir.pass);
        this.list.finish(onAir.pass.transmission.object.toi);
        this.reportFailure(onAir.pass.transmission, 'It was cut short, as its last packet could not leave in time.');
      } else if (onAir.pass.encodedBlocks === 0 && onAir.pass.hasBlockToEncode) {
        this.encodeBlock(onAir.pass);
      } else if (onAir.fdt && this.isFresh(onAir.fdt, nowMs)) {
        const length = this.writePacket(onAir.pass, onAir.fdt, target, offset);
        if (length > 0) return length;
      } else if (!this.repeatFdt(onAir, nowMs)) {
        this.waitsForFdtCounter = this.fdtCounter >= this.fdtLimit;
        if (this.waitsForFdtCounter) return 0;
        this.issueFdt(onAir, nowMs);
      }
    }
    return this.writeClosePacket(nowMs, target, offset);
  }

  private get hasTransmissions(): boolean {
    return this.onAir !== undefined || this.upNext !== undefined || this.queue.length > 0;
  }

  /** Returns 0 if the transmission has failed instead. */
  private writePacket(pass: ObjectPass, fdt: FdtRepeater, target: Uint8Array, offset: number): number {
    this.lastKind = fdt.isDue(pass.packetsLeft) ? 'fdt' : pass.isAtRepair ? 'repair' : 'source';
    let length: number;
    try {
      length = this.lastKind === 'fdt' ? fdt.writePacket(target, offset, 0) : pass.writePacket(target, offset);
    } catch (error) {
      this.fail(pass, error);
      return 0;
    }
    if (pass.packetsLeft === 0 && !fdt.isDue(0)) {
      this.drop(pass);
      this.list.finish(pass.transmission.object.toi);
      if (pass.transmission.last) this.kept.forget(pass.transmission.object.contentLocation);
      this.onEvent({ type: 'sent', id: pass.transmission.id });
    }
    return length;
  }

  /**
   * The flag rides on the last FDT, under `3gpp` also on an expired one. A bare packet has no TOI (RFC 3926 3.1), and so not
   * the 16-bit TSI of TS 26.346 7.2.7. A session that has sent nothing therefore ends without the flag.
   */
  private writeClosePacket(nowMs: number, target: Uint8Array, offset: number): number {
    if (!this.closePacketsLeft) return 0;
    this.closePacketsLeft--;
    this.lastKind = 'fdt';
    if (this.lastFdt && (nowMs < this.lastFdt.expiresMs || this.options.profile === '3gpp')) {
      return this.lastFdt.writePacket(target, offset, FLAG_CLOSE_SESSION);
    }
    this.closePacketsLeft = 0;
    return 0;
  }

  private startNext(): void {
    const pass = this.peekNext();
    if (!pass) return;
    this.upNext = undefined;
    this.onAir = { pass, fdt: undefined };
    if (this.started.has(pass)) return;
    this.started.add(pass);
    this.onEvent({ type: 'started', id: pass.transmission.id, oti: pass.plan.layout.oti });
  }

  private peekNext(): ObjectPass | undefined {
    while (!this.upNext) {
      const next = this.queue.shift();
      if (!next) break;
      const { transmission, source, pass } = next;
      try {
        this.upNext = pass ?? new ObjectPass(transmission, this.plan(transmission), source, this.options);
      } catch (error) {
        this.reportFailure(transmission, error);
      }
    }
    return this.upNext;
  }

  private plan({ object, fec, round }: Omit<Transmission, 'id'>): ObjectPlan {
    checkWholeNumber('The TOI', object.toi, 1, MAX_TOI);
    checkWholeNumber('The round', round, 0, Number.MAX_SAFE_INTEGER);
    if (object.contentEncoding && this.options.profile === '5g-mag') {
      throw new RangeError('The 5g-mag profile has no content encoding; send the file as it is.');
    }
    return new ObjectPlan(object.transferLength, fec, this.options);
  }

  private encodeBlock(pass: ObjectPass): void {
    try {
      pass.encodeBlock();
    } catch (error) {
      this.fail(pass, error);
    }
  }

  private fail(pass: ObjectPass, error: unknown): void {
    this.drop(pass);
    this.reportFailure(pass.transmission, error);
  }

  private isFresh({ expiresMs }: { expiresMs: number }, nowMs: number): boolean {
    return expiresMs - nowMs > this.lifetimeSeconds * 500;
  }

  /** Takes up an instance that has been sent before. False when none describes the object as it is now. */
  private repeatFdt(onAir: OnAir, nowMs: number): boolean {
    const { transmission, plan, packetsLeft } = onAir.pass;
    const { toi, contentLocation } = transmission.object;
    const { list, kept } = this;
    const isListed = list.has(toi);
    const instance = isListed
      ? list.instance
      : kept.find(contentLocation, list.filesWith(fdtEntry(transmission, plan)), this.fdtCounter);
    if (!instance || !this.isFresh(instance, nowMs)) return false;
    const sinceCopy = isListed ? this.lastFdt?.schedule.tail : undefined;
    this.lastFdt = onAir.fdt = new FdtRepeater(instance, packetsLeft, this.options, sinceCopy);
    return true;
  }

  private issueFdt(onAir: OnAir, nowMs: number): void {
    const { transmission, plan, packetsLeft } = onAir.pass;
    const { toi, contentLocation } = transmission.object;
    const { list, kept } = this;
    const counter = this.fdtCounter++;
    const expiresMs = (Math.ceil(nowMs / 1000) + this.lifetimeSeconds) * 1000;
    const files = list.filesWith(fdtEntry(transmission, plan));
    const instance = writeInstance(files, counter, expiresMs);
    // The list must come again under a later id than an object outside it, which may be an older version of a member.
    list.instance = list.has(toi) ? instance : undefined;
    if (list.instance || transmission.last) kept.forget(contentLocation);
    else kept.keep(contentLocation, instance, counter);
    this.lastFdt = onAir.fdt = new FdtRepeater(instance, packetsLeft, this.options);
    this.onEvent({ type: 'fdt', counter, xml: instance.xml, tois: files.map((file) => Number(file.toi)) });
  }

  private drop(pass: ObjectPass): void {
    pass.release();
    if (this.upNext === pass) this.upNext = undefined;
    if (this.onAir?.pass === pass) this.onAir = undefined;
  }

  private reportFailure({ id }: Transmission, error: unknown): void {
    const { code } = Object(error) as { code?: unknown };
    this.onEvent({ type: 'failed', id, reason: reasonOf(error), ...(typeof code === 'string' && { code }) });
  }
}
