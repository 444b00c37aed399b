// Gets what a player asks for: at once, when it has come off the air, or by unicast when it will not.
import { once } from 'node:events';
import type { StoredFile } from '../core/file-store';
import { urlsOf } from '../core/places';
import { type Entry, isFinished, reachOf, segmentMsOf } from './catalogue';
import { localManifest } from './local-manifest';
import type { Presentation } from './presentation';
import { keyOf, keysOf } from './recent';
import { aliasesOf, isBroadcast } from './routes';

/** A request waits this long, and for two segments more. */
const WAIT_MS = 15_000;
/** An object that has had no packet for this long is no longer in flight. */
const QUIET_MS = 1000;
const RETRY_MS = 250;

export type Obtained = { file: StoredFile } | { contentType: string; body: Uint8Array };

/** `signal` ends the wait. */
export async function obtain(
  live: Presentation,
  url: string,
  origin: string,
  signal: AbortSignal,
): Promise<Obtained | undefined> {
  const request = new PlayerRequest(live, url, origin);
  while (!signal.aborted && !live.signal.aborted) {
    const result = request.attempt(Date.now());
    if (result !== 'wait') return result;
    await once(live, 'arrival');
  }
  return undefined;
}

class PlayerRequest {
  private readonly askedMs = Date.now();
  private isFetching = false;
  private fetchedMs: number | undefined;

  constructor(
    private readonly live: Presentation,
    private readonly url: string,
    private readonly origin: string,
  ) {}

  attempt(nowMs: number): Obtained | 'wait' | undefined {
    const { holdings } = this.live;
    const isLate = nowMs - this.askedMs > WAIT_MS + 2 * holdings.catalogue.segmentMs;
    const entry = holdings.manifest(this.url);
    if (entry) return this.manifest(entry, nowMs, isLate);
    const isManifest = holdings.formatOf(this.url) !== undefined;
    const file = isManifest ? undefined : holdings.file(this.url, nowMs);
    if (file) return { file };
    const { core, serviceId } = this.live;
    const fragment = holdings.catalogue.isStanding(this.url) && core.directory.mediaAt(serviceId, this.url);
    if (fragment && !isManifest) return fragment;
    const flight = this.flight(nowMs);
    if (flight === 'arriving') return 'wait';
    return !isLate && this.mayCome(isManifest, flight === 'quiet', nowMs) ? 'wait' : undefined;
  }

  private manifest({ manifest, atMs, url }: Entry, nowMs: number, isLate: boolean): Obtained | 'wait' | undefined {
    const segmentMs = segmentMsOf(manifest);
    // A player must not wait until the loss of the broadcast is certain: the list would have moved past its segments.
    const isOverdue = reachOf(manifest) < Infinity && nowMs - atMs > 2 * segmentMs;
    const isUnwatched = !isFinished(manifest) && nowMs - atMs > RETRY_MS && !this.isOnAir();
    if ((isOverdue || isUnwatched) && this.fetchedMs === undefined) this.fetch(nowMs);
    if (this.isFetching && nowMs - this.askedMs < QUIET_MS) return 'wait';
    return localManifest(this.live, manifest, url, this.origin) ?? (isLate ? undefined : 'wait');
  }

  /** Asks by unicast where the broadcast is not to be counted on. */
  private mayCome(isManifest: boolean, isBroken: boolean, nowMs: number): boolean {
    const { holdings, fallback } = this.live;
    const { catalogue, recent } = holdings;
    const isEntry = holdings.entryPoints.some(({ uri }) => keyOf(uri) === keyOf(this.url));
    const place = isEntry || catalogue.all.length === 0 ? 'coming' : catalogue.placeOf(this.url, recent.urls);
    const isOverdue = nowMs - this.askedMs > 1.5 * catalogue.segmentMs + QUIET_MS;
    const isRepeated = isManifest || catalogue.isStanding(this.url);
    if (place !== 'coming' || isBroken || isOverdue || isRepeated || !this.isOnAir()) {
      if (place === 'coming' || this.fetchedMs === undefined) this.fetch(nowMs);
    }
    // File repair may yet complete an object that is broken.
    return this.isFetching || place === 'coming' || (isBroken && !isOverdue && !fallback.offers(this.url));
  }

  private isOnAir(): boolean {
    return this.live.isCovered && isBroadcast(this.live.holdings.service, this.url);
  }

  private flight(nowMs: number): 'arriving' | 'quiet' | undefined {
    const { service } = this.live.holdings;
    const keys = aliasesOf(service, this.url).flatMap(keysOf);
    const download = [...(this.live.reception?.downloads.values() ?? [])].findLast(({ object }) =>
      urlsOf(service, object.file.contentLocation).some((url) => keys.includes(keyOf(url))),
    );
    if (!download) return undefined;
    if (download.incomplete) return 'quiet';
    const { heardAtMs } = download.object;
    // Without a packet so far, it is waiting for its turn.
    if (heardAtMs === undefined) return undefined;
    return nowMs - heardAtMs < QUIET_MS ? 'arriving' : 'quiet';
  }

  private fetch(nowMs: number): void {
    if (this.isFetching || nowMs - (this.fetchedMs ?? 0) < RETRY_MS || !this.live.fallback.offers(this.url)) return;
    this.isFetching = true;
    void this.live.fallback.fetch(this.url).then(() => {
      this.isFetching = false;
      this.fetchedMs = Date.now();
      this.live.emit('arrival');
    });
  }
}
