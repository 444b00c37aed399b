// An application's capture of one service: the state of each file, and its way to the application (TS 26.347 6.2.2.5).
import type { FileNames } from '@bmsc/receiver';
import { describeSystemError } from '@bmsc/udp';
import { LRUCache } from 'lru-cache';
import type { Core } from '../core/core';
import type { StoredFile, Version } from '../core/file-store';
import { scheduledFiles } from '../core/schedule';
import type { Subscriber } from '../core/service-reception';
import { CaptureRequests, isPattern } from './capture-requests';
import { copyToFolder } from './copy-file';
import type { FdDownloadStateInfo, FdEvents, FileInfo } from './types';

export interface CaptureOwner {
  readonly locationPath: string;
  readonly copyNames: FileNames;
  /** False when the application is not there to hear it. */
  notify<Name extends keyof FdEvents>(event: Name, ...args: FdEvents[Name]): boolean;
}

interface FileRecord {
  state: FdDownloadStateInfo['state'];
  /** Of the last one that was received. */
  version?: Version;
}

interface Delivery {
  file: StoredFile;
  /** In the application's folder. */
  copy?: string;
}

/** Beyond this the oldest file is forgotten, and is captured again if it is sent again. */
const MAX_RECORDS = 100_000;

export class Capture implements Subscriber {
  readonly requests = new CaptureRequests();
  /** Settles when the files that were received by now have been handed over. They go one at a time, to keep their order. */
  delivering = Promise.resolve();
  private readonly records = new LRUCache<string, FileRecord>({ maxSize: MAX_RECORDS, sizeCalculation: () => 1 });
  /** What came while the application was away. */
  private readonly untold = new LRUCache<string, Delivery>({ maxSize: MAX_RECORDS, sizeCalculation: () => 1 });
  private updateIsDue = false;

  constructor(
    private readonly core: Core,
    private readonly serviceId: string,
    private readonly owner: CaptureOwner,
  ) {}

  get isActive(): boolean {
    return this.requests.fileUris.length > 0;
  }

  get hasUntoldFiles(): boolean {
    return this.untold.size > 0;
  }

  /** Call it when the requests have changed. Resolves with the faults of the bearers that could not be joined. */
  async apply(): Promise<string[]> {
    for (const uri of [...this.records.keys()]) if (!this.requests.match(uri)) this.records.delete(uri);
    if (this.isActive) return this.core.follow(this.serviceId, this);
    await this.core.unfollow(this.serviceId, this);
    return [];
  }

  states(): FdDownloadStateInfo[] {
    const states = new Map<string, FdDownloadStateInfo['state']>();
    for (const uri of this.requests.fileUris) if (!isPattern(uri)) states.set(uri, 'FD_REQUESTED');
    for (const uri of scheduledFiles(this.core.directory.services.get(this.serviceId), Date.now() / 1000)) {
      if (this.requests.match(uri)) states.set(uri, 'FD_SCHEDULED');
    }
    for (const [uri, { state }] of [...this.records].reverse()) {
      if (state !== 'FD_REQUESTED' || !states.has(uri)) states.set(uri, state);
    }
    return [...states].map(([fileUri, state]) => ({ fileUri, state }));
  }

  /** Each file is listed once. Those whose deadline has passed are left out. */
  takeUntoldFiles(): FileInfo[] {
    const kept = [...this.untold.values()]
      .reverse()
      .filter(({ file, copy }) => copy ?? this.core.store.find(this.serviceId, file.uri));
    this.untold.clear();
    return kept.map((delivery) => this.describe(delivery));
  }

  wants(uri: string, version: Version): boolean {
    const request = this.requests.match(uri);
    const had = this.records.peek(uri)?.version;
    return request !== undefined && had !== version && !(request.captureOnce && had !== undefined);
  }

  started(uri: string): void {
    this.record(uri, { state: 'FD_IN_PROGRESS' });
  }

  received(file: StoredFile): void {
    const request = this.requests.match(file.uri);
    const folder = request?.disableFileCopy ? '' : this.owner.locationPath;
    this.record(file.uri, { state: 'FD_RECEIVED', version: file.version });
    if (request?.captureOnce && !isPattern(request.fileUri)) {
      this.requests.remove(request.fileUri);
      queueMicrotask(() => void this.apply());
    }
    const earlier = this.delivering;
    this.delivering = this.core.store.reading(file, () => earlier.then(() => this.deliver(file, folder)));
  }

  failed(fileUri: string, errorMsg: string): void {
    this.record(fileUri, { state: 'FD_REQUESTED' });
    this.owner.notify('fileDownloadFailure', { serviceId: this.serviceId, fileUri, errorMsg });
  }

  lacksStorage(fileUri: string, storageNeeded: number): void {
    const { serviceId } = this;
    const errorMsg = `The client's storage limit of ${this.core.settings.storageLimitBytes} bytes is ${storageNeeded} too low for ${fileUri}.`;
    this.record(fileUri, { state: 'FD_REQUESTED' });
    this.owner.notify('insufficientStorage', {
      serviceId,
      fileUri,
      locationPath: this.core.store.folder,
      storageNeeded,
      errorMsg,
    });
  }

  private async deliver(file: StoredFile, folder: string): Promise<void> {
    const delivery = { file, copy: folder ? await this.copy(file, folder) : undefined };
    if (!delivery.copy) file.promised = true;
    if (this.owner.notify('fileAvailable', { serviceId: this.serviceId, ...this.describe(delivery) }))
      this.untold.delete(file.uri);
    else this.untold.set(file.uri, delivery);
  }

  /** A file that cannot be copied is still offered over HTTP. */
  private async copy(file: StoredFile, locationPath: string): Promise<string | undefined> {
    try {
      const { path, isRenamed } = await copyToFolder(file, locationPath, this.owner.copyNames);
      const what = `${file.uri} of ${this.serviceId}`;
      if (isRenamed) this.core.radio.warn(`${what} is kept as ${path}, because another file has its name.`);
      return path;
    } catch (error) {
      const errorMsg = `${file.uri} cannot be copied to ${locationPath}: ${describeSystemError(error)}`;
      const about = { serviceId: this.serviceId, locationPath, errorMsg };
      const isFull = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
      if (isFull) this.owner.notify('insufficientStorage', { ...about, fileUri: file.uri, storageNeeded: file.size });
      else this.owner.notify('inaccessibleLocation', about);
      return undefined;
    }
  }

  private describe({ file, copy }: Delivery): FileInfo {
    return {
      fileUri: file.uri,
      fileLocation: copy ?? this.core.urlOf(this.serviceId, file.uri),
      contentType: file.contentType,
      availabilityDeadline: copy ? 0 : Math.max(1, Math.round((file.expiresMs - Date.now()) / 1000)),
    };
  }

  private record(uri: string, change: FileRecord): void {
    const earlier = this.records.peek(uri);
    this.records.set(uri, { ...earlier, ...change });
    if (earlier?.state === change.state || this.updateIsDue) return;
    this.updateIsDue = true;
    queueMicrotask(() => {
      this.updateIsDue = false;
      this.owner.notify('fileDownloadStateUpdate', { serviceId: this.serviceId });
    });
  }
}
