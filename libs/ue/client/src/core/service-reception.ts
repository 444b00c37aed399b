// Receives the files of one service, once, for all who follow it.
import { rmSync } from 'node:fs';
import type { ReceivedService } from '@bmsc/announcement';
import type { AlcPacket, ReceivedFdt, ReceivedObject } from '@bmsc/flute';
import type { Collector, PartialFile } from '@bmsc/receiver';
import type { ServiceProcedures } from '../procedures/service-procedures';
import { Versions } from '../repair/versions';
import type { Directory } from './directory';
import type { FileStore, StoredFile, Version } from './file-store';
import { keepUntilMs } from './keeping';
import type { Radio } from './radio';
import { Tuner } from './tuner';

/** An application's capture, or a request for an `mbms://` URL. It hears only of the files that it wants. */
export interface Subscriber {
  wants(uri: string, version: Version): boolean;
  started?(uri: string): void;
  received(file: StoredFile): void;
  failed(uri: string, reason: string): void;
  lacksStorage(uri: string, neededBytes: number): void;
}

export interface Download {
  object: ReceivedObject;
  /** Reserved in the store. */
  bytes: number;
  /** Its transmission has ended, repair has not helped, and the subscribers have been told. */
  incomplete: boolean;
}

/** How often a file for which there was no room is tried again, if it is still on air. */
const STORAGE_RETRY_MS = 2000;

export class ServiceReception implements Collector {
  readonly subscribers = new Set<Subscriber>();
  readonly downloads = new Map<ReceivedObject, Download>();
  private readonly tuner: Tuner;
  /** Who has been told that there is no room for an object. */
  private readonly refused = new WeakMap<ReceivedObject, WeakSet<Subscriber>>();
  private readonly versions = new Versions();
  private retryAtMs = Infinity;

  constructor(
    private readonly serviceId: string,
    private readonly directory: Directory,
    private readonly store: FileStore,
    radio: Radio,
    readonly procedures: ServiceProcedures,
  ) {
    procedures.on('unrepaired', (object, reason) => this.giveUp(object, reason));
    this.tuner = new Tuner(radio, this);
  }

  /** Follows the service's announcement and the clock. Resolves with the faults of the bearers that are not joined. */
  async tune(service: ReceivedService | undefined, isOpen: boolean): Promise<string[]> {
    if (Date.now() >= this.retryAtMs) this.reconsider();
    const isFollowed = (): boolean => isOpen && this.subscribers.size > 0;
    const faults = await this.tuner.tune(isFollowed() ? this.procedures.follow(service, Date.now()) : []);
    if (!isFollowed()) this.procedures.leave(Date.now(), isOpen);
    return faults;
  }

  /** Call it when the subscribers' wishes have changed. */
  reconsider(): void {
    this.retryAtMs = Infinity;
    for (const listener of this.tuner.listeners) listener.reconsider();
  }

  partial(object: ReceivedObject): PartialFile | undefined {
    return this.tuner.listeners.map((listener) => listener.partial(object)).find(Boolean);
  }

  wants(object: ReceivedObject): boolean {
    const { contentLocation: uri, contentLength, transferLength } = object.file;
    if (this.procedures.isUpdate(object)) return true;
    const audience = this.audience(object);
    if (audience.length === 0) return false;
    let download = this.downloads.get(object);
    if (!download && !this.procedures.isAnnounced(object)) return false;
    if (!download && this.directory.belongsToAnother(this.serviceId, object.session, Date.now() / 1000)) return false;
    const stored = this.store.find(this.serviceId, uri);
    if (stored?.version === this.versions.of(object, Date.now())) {
      for (const subscriber of audience) subscriber.received(stored);
      return false;
    }
    if (!download) {
      download = { object, bytes: contentLength ?? transferLength ?? 0, incomplete: false };
      if (!this.reserve(object, download.bytes)) return false;
      this.downloads.set(object, download);
      this.procedures.started(object);
    }
    if (!download.incomplete) for (const subscriber of audience) subscriber.started?.(uri);
    return true;
  }

  take(object: ReceivedObject, path: string, size: number): void {
    if (this.procedures.isUpdate(object))
      return this.directory.update(
        this.serviceId,
        this.procedures.sessions.update(object, path, size),
        Date.now() / 1000,
      );
    this.procedures.received(object);
    this.end(object);
    this.abandonTwinsOf(object);
    if (!this.reserve(object, size)) return rmSync(path, { force: true });
    const { contentLocation: uri, contentType = '' } = object.file;
    const nowMs = Date.now();
    // Under 5G every segment has such a time, and content on demand is played for longer.
    const cacheUntilMs = this.directory.services.get(this.serviceId)?.mbs ? Infinity : keepUntilMs(object.file, nowMs);
    const accessUntilMs = this.procedures.sessions.find(object.session, nowMs)?.accessUntilMs ?? Infinity;
    const untilMs = Math.min(cacheUntilMs, accessUntilMs);
    const file = this.store.add(
      {
        serviceId: this.serviceId,
        uri,
        version: this.versions.of(object, Date.now()),
        contentType,
        path,
        size,
        noStore: object.file.noCache,
        spareUntilMs: object.file.maxStale ? untilMs : undefined,
      },
      untilMs,
    );
    for (const subscriber of this.audience(object)) subscriber.received(file);
  }

  incomplete(object: ReceivedObject, reason: string): void {
    if (!this.procedures.repair(object)) this.giveUp(object, reason);
  }

  fdt({ session }: ReceivedFdt): void {
    this.procedures.sessions.reopen(session, Date.now());
  }

  packet(packet: AlcPacket, flow: string, _bytes: number, timeMs: number): void {
    this.procedures.sessions.onPacket(packet, flow, timeMs);
  }

  dropped(object: ReceivedObject, reason?: string): void {
    const download = this.end(object);
    if (reason && download && !download.incomplete) this.fail(object, reason);
    this.procedures.forget(object);
  }

  /** A repair broadcast in another FLUTE session has brought the file that these lack parts of. */
  private abandonTwinsOf({ file }: ReceivedObject): void {
    for (const { object } of this.downloads.values()) {
      const { contentLocation, contentMd5 } = object.file;
      if (!contentMd5 || contentMd5 !== file.contentMd5 || contentLocation !== file.contentLocation) continue;
      this.dropped(object);
      for (const listener of this.tuner.listeners) listener.abandon(object);
    }
  }

  private giveUp(object: ReceivedObject, reason: string): void {
    const download = this.downloads.get(object);
    if (!download || download.incomplete) return;
    download.incomplete = true;
    this.fail(object, reason);
  }

  private audience(object: ReceivedObject): Subscriber[] {
    return [...this.subscribers].filter((subscriber) =>
      subscriber.wants(object.file.contentLocation, this.versions.of(object, Date.now())),
    );
  }

  private fail(object: ReceivedObject, reason: string): void {
    this.procedures.lost(object);
    for (const subscriber of this.audience(object)) subscriber.failed(object.file.contentLocation, reason);
  }

  private end(object: ReceivedObject): Download | undefined {
    const download = this.downloads.get(object);
    this.downloads.delete(object);
    this.store.release(download?.bytes ?? 0);
    return download;
  }

  private reserve(object: ReceivedObject, bytes: number): boolean {
    const lacking = this.store.reserve(bytes) > 0 ? this.reserveInsteadOfIncomplete(bytes) : 0;
    if (lacking === 0) return true;
    this.retryAtMs = Math.min(this.retryAtMs, Date.now() + STORAGE_RETRY_MS);
    const told = this.refused.get(object) ?? new WeakSet();
    this.refused.set(object, told);
    for (const subscriber of this.audience(object)) {
      if (!told.has(subscriber)) subscriber.lacksStorage(object.file.contentLocation, lacking);
      told.add(subscriber);
    }
    return false;
  }

  /** Files that their sender has left unfinished must not keep new ones out for ever. */
  private reserveInsteadOfIncomplete(bytes: number): number {
    for (const { object, incomplete } of this.downloads.values()) {
      if (incomplete) for (const listener of this.tuner.listeners) listener.abandon(object);
    }
    return this.store.reserve(bytes);
  }
}
