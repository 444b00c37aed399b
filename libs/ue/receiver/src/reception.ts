// Turns FLUTE datagrams, from wherever they come, into files in a folder.
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import {
  describeShortfall,
  FluteReceiver,
  type FluteReceiverEvent,
  HashedHead,
  type ReceivedObject,
} from '@bmsc/flute';
import type { ChannelSettings } from '@bmsc/loss-model';
import { CONTENT_TYPES } from '@bmsc/announcement';
import { describeSystemError } from '@bmsc/udp';
import type { Collector, PartialFile } from './collector';
import type { IncompleteFile, ReceptionEvents, ReceptionProgress } from './events';
import { pathSegments } from './file-path';
import { ImpairedFeed, ipBytes } from './impaired-feed';
import { OutputFolder, type Placed } from './output-folder';

export interface ReceptionOptions {
  /** It is created if need be. */
  outDir: string;
  /** Takes this session only. By default all are taken. */
  tsi?: number;
  /** Drops this share of the datagrams before they are read. */
  lossPercent?: number;
  /** Decides which are dropped; 1 by default. */
  seed?: number;
  /** The whole channel model. Its `loss` and `seed` win over the two above. */
  channel?: ChannelSettings;
  /** Chooses among the files, and takes them over. They then get random names in the folder. */
  collector?: Collector;
  /** Also writes the metadata envelopes that come among a session's files (TS 26.346 L.2.8). */
  envelopes?: boolean;
}

interface Part extends PartialFile {
  head: HashedHead;
}

/** Complete files that may wait for their check. One more than that fails. */
const MAX_BACKLOG = 10_000;
const ADVANCE_MS = 250;

function identify({ session, file }: ReceivedObject): Omit<IncompleteFile, 'reason' | 'missing'> {
  return { ...session, toi: file.toi, location: file.contentLocation };
}

export class Reception extends EventEmitter<ReceptionEvents> {
  /** `packets` are those of the wanted sessions, and `lost` were dropped on purpose. */
  readonly counts = { datagrams: 0, lost: 0, packets: 0 };
  private readonly folder: OutputFolder;
  private readonly receiver: FluteReceiver;
  private readonly feed: ImpairedFeed;
  private readonly parts = new Map<ReceivedObject, Part>();
  private readonly checking = new Set<ReceivedObject>();
  private readonly collector: Collector | undefined;
  private readonly takesEnvelopes: boolean;
  /** Objects that failed their check and are being collected again. Their end is no second failure. */
  private readonly retried = new WeakSet<ReceivedObject>();
  /** Files are finished one at a time, so that an old version cannot overtake a new one. */
  private finishing = Promise.resolve();
  private waiting = 0;
  private latest: ReceivedObject | undefined;
  private advancedAtMs = 0;
  private state: 'open' | 'closed' | 'aborted' = 'open';

  constructor({
    outDir,
    tsi,
    lossPercent = 0,
    seed = 1,
    channel = {},
    collector,
    envelopes = false,
  }: ReceptionOptions) {
    super();
    this.collector = collector;
    this.takesEnvelopes = envelopes;
    const settings = { ...channel, loss: channel.loss ?? lossPercent, seed: channel.seed ?? seed };
    this.feed = new ImpairedFeed(settings, (payload, flow, timeMs) => {
      const packet = this.isOpen && this.receiver.push(payload, flow, timeMs);
      if (!packet) return;
      this.counts.packets++;
      collector?.packet?.(packet, flow, ipBytes(payload, flow), timeMs);
    });
    this.folder = new OutputFolder(outDir);
    this.receiver = new FluteReceiver({ tsi, lendBlocks: true }, (event) => this.handle(event));
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  /** Complete files that are not in their place yet. */
  get backlog(): number {
    return this.waiting;
  }

  /** Of the file that was heard of last, while it is unfinished. */
  get progress(): ReceptionProgress | undefined {
    const { latest } = this;
    if (!latest?.oti) return undefined;
    const { receivedBytes, file, oti } = latest;
    return { location: file.contentLocation, receivedBytes, totalBytes: oti.transferLength };
  }

  push(payload: Uint8Array, flow: string, nowMs: number): void {
    if (!this.isOpen) return;
    this.advance(nowMs);
    this.counts.datagrams++;
    if (!this.feed.push(payload, flow, nowMs)) this.counts.lost++;
  }

  /** Lets time pass without a packet. */
  advance(nowMs: number): void {
    this.feed.advance(nowMs);
    if (Math.abs(nowMs - this.advancedAtMs) < ADVANCE_MS) return;
    this.advancedAtMs = nowMs;
    this.receiver.advance(nowMs);
  }

  /** Puts on disk all that has come of an unfinished object, as it was transferred (TS 26.346 7.9.1). */
  partial(object: ReceivedObject): PartialFile | undefined {
    if (!this.receiver.unfinished.includes(object)) return undefined;
    const { path, blocks: decoded } = this.part(object);
    const blocks = [...decoded];
    for (const { position, bytes } of object.undecodedPieces()) {
      this.folder.write(path, position, bytes);
      blocks.push({ position, length: bytes.length });
    }
    return { path, blocks };
  }

  /** Stops collecting an object, and frees what it holds. */
  abandon(object: ReceivedObject): void {
    object.refuse();
    this.drop(object);
  }

  /** Asks the collector again: about unfinished files now, and about the others when they are next on air. */
  reconsider(): void {
    if (!this.isOpen) return;
    this.receiver.offerAgain();
    for (const object of this.receiver.unfinished) this.choose(object);
  }

  /** Resolves when the files that are complete by now have been reported. */
  settled(): Promise<void> {
    return this.finishing;
  }

  /** Finishes the complete files, reports the others as failures, and leaves no temporary file. */
  async close(): Promise<void> {
    this.feed.drain();
    if (this.isOpen) this.state = 'closed';
    await this.finishing;
    for (const object of this.receiver.unfinished) {
      if (this.retried.has(object)) this.drop(object);
      else this.fail(object, `incomplete: ${describeShortfall(object)}`);
      object.refuse();
    }
    this.receiver.clear('the reception has ended');
  }

  /** Like `close`, but writes no further file and reports no further failure. */
  abort(): Promise<void> {
    this.state = 'aborted';
    return this.close();
  }

  private handle(event: FluteReceiverEvent): void {
    switch (event.type) {
      case 'fdt':
        this.collector?.fdt?.(event.fdt);
        this.emit('fdt', event.fdt);
        if (event.fdt.expired) {
          const reason = `FDT instance ${event.fdt.instanceId} had expired when it came; compare the two clocks`;
          this.emit('failure', { ...event.fdt.session, reason });
        }
        return;
      case 'fdt-fault':
        this.emit('failure', { ...event.session, reason: `FDT instance ${event.instanceId}: ${event.reason}` });
        return;
      case 'described':
        return this.attempt(event.object, () => this.choose(event.object));
      case 'block':
        return this.attempt(event.object, () => this.write(event.object, event.position, event.bytes));
      case 'complete':
        return this.attempt(event.object, () => this.queue(event.object));
      case 'incomplete': {
        const { object } = event;
        if (this.retried.has(object)) return;
        this.collector?.incomplete(object, describeShortfall(object));
        this.emit('incomplete', {
          ...identify(object),
          reason: describeShortfall(object),
          missing: object.missingSymbols(),
        });
        return;
      }
      case 'failed':
        return this.fail(event.object, event.reason);
      case 'superseded':
        return this.drop(event.object);
      case 'closed':
        this.emit('sessionClosed', event.session);
    }
  }

  private attempt(object: ReceivedObject, step: () => unknown): void {
    this.latest = object;
    try {
      step();
    } catch (error) {
      object.refuse();
      this.fail(object, describeSystemError(error));
    }
  }

  private choose(object: ReceivedObject): void {
    // On TSI 0, that of an announcement channel, they are the content.
    const isInBand = object.file.contentType === CONTENT_TYPES.envelope && object.session.tsi !== 0;
    if (isInBand && !this.collector && !this.takesEnvelopes) return this.abandon(object);
    if (!this.collector) return void pathSegments(object.file.contentLocation);
    if (this.checking.has(object)) return object.refuse();
    if (!this.collector.wants(object)) this.abandon(object);
  }

  private write(object: ReceivedObject, position: number, bytes: Uint8Array): void {
    const { path, blocks, head } = this.part(object);
    this.folder.write(path, position, bytes);
    if (!object.file.contentEncoding) head.offer(position, bytes);
    blocks.push({ position, length: bytes.length });
  }

  private part(object: ReceivedObject): Part {
    const part = this.parts.get(object) ?? { path: this.folder.createPart(), blocks: [], head: new HashedHead() };
    this.parts.set(object, part);
    return part;
  }

  private queue(object: ReceivedObject): void {
    if (this.waiting >= MAX_BACKLOG) throw new Error(`${MAX_BACKLOG} other files are waiting for the disk`);
    const part = this.part(object);
    this.parts.delete(object);
    this.checking.add(object);
    this.latest = undefined;
    this.waiting++;
    this.finishing = this.finishing.then(() => this.finish(object, part)).finally(() => this.waiting--);
  }

  private async finish(object: ReceivedObject, { path, head }: Part): Promise<void> {
    let part = path;
    const { session, file } = object;
    let placed: Placed | undefined;
    try {
      part = await this.folder.decode(part, object.file, head);
      const name = this.collector ? randomUUID() : object.file.contentLocation;
      const origin = { sender: `${session.tsi} ${session.flow}`, digest: file.contentMd5 };
      if (this.state !== 'aborted') placed = this.folder.publish(part, name, origin);
    } catch (error) {
      this.fail(object, describeSystemError(error));
      this.retried.add(object);
      object.retry();
    }
    this.checking.delete(object);
    if (!placed) return this.folder.discard(part);
    const { size, isRenamed } = placed;
    if (isRenamed) {
      const what = `${file.contentLocation} of TSI ${session.tsi}`;
      this.emit('warning', `${what} is kept as ${placed.path}, because a file of another session or URL has its name.`);
    }
    this.collector?.take(object, placed.path, size);
    this.emit('file', { ...identify(object), path: placed.path, size, contentType: file.contentType });
  }

  private fail(object: ReceivedObject, reason: string): void {
    this.drop(object, reason);
    if (this.state !== 'aborted') this.emit('failure', { ...identify(object), reason });
  }

  private drop(object: ReceivedObject, reason?: string): void {
    const part = this.parts.get(object);
    if (part) this.folder.discard(part.path);
    this.parts.delete(object);
    this.collector?.dropped(object, reason);
    if (this.latest === object) this.latest = undefined;
  }
}
