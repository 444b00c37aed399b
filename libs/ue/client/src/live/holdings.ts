// Takes in what comes of a presentation, by broadcast, by unicast or in the announcement, and finds it again.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ReceivedFragment, ReceivedService } from '@bmsc/announcement';
import { type Format, formatOf, type Manifest, readManifest } from '@bmsc/manifests';
import { describeSystemError } from '@bmsc/udp';
import type { StoredFile } from '../core/file-store';
import { entryPointsOf, urlsOf } from '../core/places';
import type { Answer } from '../procedures/unicast';
import { Catalogue, type Entry, isFinished, reachOf, startOf } from './catalogue';
import type { Host } from './host';
import { keyOf, Recent } from './recent';
import { aliasesOf } from './routes';

const MAX_MANIFEST_BYTES = 4 * 2 ** 20;
/** A list of segments in the announcement is old. It serves when no other has come for this long. */
const IN_BAND_WAIT_MS = 5000;

export class Holdings {
  readonly catalogue = new Catalogue();
  readonly recent: Recent;
  private readonly startedMs = Date.now();
  private readonly announced = new WeakMap<ReceivedFragment, Manifest | undefined>();
  /** The manifests that have come by broadcast or unicast. These win over the announcement. */
  private readonly delivered = new WeakSet<Manifest>();
  private isOpen = true;

  constructor(
    private readonly core: Host,
    private readonly serviceId: string,
  ) {
    this.recent = new Recent(core.store);
  }

  get service(): ReceivedService | undefined {
    return this.core.directory.services.get(this.serviceId);
  }

  get entryPoints(): { uri: string; mimeType: string }[] {
    return this.service ? entryPointsOf(this.service).filter(({ uri }) => URL.canParse(uri)) : [];
  }

  /** Nothing, unless it is a manifest. */
  formatOf(url: string, contentType = ''): Format | undefined {
    const entry = this.entryPoints.find(({ uri }) => keyOf(uri) === keyOf(url));
    const ending = /\.(mpd|m3u8?)$/i.exec(url.split('?')[0])?.[1].toLowerCase();
    return formatOf(entry?.mimeType ?? contentType) ?? (ending ? (ending === 'mpd' ? 'dash' : 'hls') : undefined);
  }

  manifest(url: string): Entry | undefined {
    return aliasesOf(this.service, url)
      .map((alias) => this.catalogue.find(alias))
      .find(Boolean);
  }

  file(url: string, usedMs?: number): StoredFile | undefined {
    return aliasesOf(this.service, url)
      .map((alias) => this.recent.find(alias, usedMs))
      .find(Boolean);
  }

  /** Of the URLs that a Content-Location may stand for, the one that the presentation names. */
  urlOf(location: string): string {
    const urls = urlsOf(this.service, location);
    const isNamed = (url: string): boolean =>
      this.entryPoints.some(({ uri }) => keyOf(uri) === keyOf(url)) || this.catalogue.isStanding(url);
    return (urls.length > 1 ? urls.find(isNamed) : undefined) ?? urls[0];
  }

  addFile(file: StoredFile): void {
    const url = this.urlOf(file.uri);
    const format = this.formatOf(url, file.contentType);
    this.recent.add(file, urlsOf(this.service, file.uri), Date.now());
    if (format) this.deliver(format, url, file.size, () => readFileSync(file.path));
    else if (this.catalogue.isStanding(url)) this.core.store.renew(file);
  }

  async addAnswer(uri: string, { headers, body }: Answer): Promise<void> {
    const { serviceId, core } = this;
    const contentType = headers['content-type'] ?? '';
    const format = this.formatOf(uri, contentType);
    if (format) return this.deliver(format, uri, body.length, () => body);
    const noStore = /\bno-store\b/i.test(headers['cache-control'] ?? '');
    const path = join(core.store.folder, randomUUID());
    try {
      await writeFile(path, body);
      if (!this.isOpen || core.store.reserve(body.length) > 0) throw new Error('the storage limit leaves no room');
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
    this.addFile(core.store.add({ serviceId, uri, version: path, contentType, path, size: body.length, noStore }));
  }

  /** Follows the announcement and the clock. */
  advance(nowMs: number): void {
    for (const { uri } of this.entryPoints) this.readAnnounced(uri, nowMs);
    const { catalogue, recent } = this;
    recent.keep((url) => catalogue.isStanding(url));
    // Content on demand is played from its start, so only the store's limit bounds it.
    const lists = catalogue.all.filter(({ manifest }) => manifest.kind !== 'master');
    const isOnDemand = lists.length > 0 && lists.every(({ manifest }) => isFinished(manifest));
    recent.expire(isOnDemand ? {} : { usedMs: nowMs - this.core.settings.timeShiftSeconds * 1000 });
  }

  close(): void {
    this.isOpen = false;
    this.recent.clear();
  }

  private readAnnounced(url: string, nowMs: number): void {
    const fragment = this.core.directory.mediaAt(this.serviceId, url);
    const format = this.formatOf(url);
    const known = this.catalogue.find(url)?.manifest;
    if (!fragment || !format || (known && this.delivered.has(known))) return;
    if (!this.announced.has(fragment)) {
      this.announced.set(
        fragment,
        this.read(format, url, fragment.body.length, () => fragment.body),
      );
    }
    const manifest = this.announced.get(fragment);
    if (!manifest || manifest === known) return;
    if (reachOf(manifest) === Infinity || nowMs - this.startedMs > IN_BAND_WAIT_MS) this.put(url, manifest);
  }

  private deliver(format: Format, url: string, size: number, bytes: () => Uint8Array): void {
    const manifest = this.read(format, url, size, bytes);
    if (!manifest) return;
    const known = this.catalogue.find(url);
    if (known && !this.delivered.has(known.manifest)) known.atMs = 0;
    this.delivered.add(manifest);
    this.put(url, manifest);
  }

  private put(url: string, manifest: Manifest): void {
    const known = this.catalogue.find(url)?.manifest;
    const startMs = startOf(manifest) ?? 0;
    this.catalogue.put(url, manifest, Date.now());
    // A source that starts anew uses its names again.
    if (known && startMs > (startOf(known) ?? 0)) this.recent.expire({ arrivedMs: startMs });
  }

  private read(format: Format, url: string, size: number, bytes: () => Uint8Array): Manifest | undefined {
    try {
      if (size > MAX_MANIFEST_BYTES) throw new Error(`it is larger than the limit of ${MAX_MANIFEST_BYTES} bytes`);
      return readManifest(format, bytes(), url);
    } catch (error) {
      this.core.unicast.warn(`The manifest ${url} is not used: ${describeSystemError(error)}`);
      return undefined;
    }
  }
}
