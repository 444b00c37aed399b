// The services that are announced now, from the latest version of each announcement file.
import { EventEmitter } from 'node:events';
import {
  CAPABILITY,
  MAX_BUNDLE_BYTES,
  readBundle,
  type ReceivedFragment,
  type ReceivedService,
  resolveFragments,
  SACH_SERVICE_CLASS,
} from '@bmsc/announcement';
import type { SessionId } from '@bmsc/flute';
import { LRUCache } from 'lru-cache';
import { Filtering, type Whereabouts } from './filtering';
import { isOnAir, servicePeriod } from './schedule';

interface AnnouncementFile {
  fragments: ReceivedFragment[];
  /** The services of an added file that are announcement channels themselves (TS 26.347 8.2.4). */
  channels: ReceivedService[];
}

const MAX_FILES = 4096;
const MAX_BYTES = 4 * MAX_BUNDLE_BYTES;

export class Directory extends EventEmitter<{ change: [] }> {
  services = new Map<string, ReceivedService>();
  private readonly files = new LRUCache<string, AnnouncementFile>({
    max: MAX_FILES,
    maxSize: MAX_BYTES,
    sizeCalculation: ({ fragments }) => fragments.reduce((sum, { body }) => sum + body.length, 0) || 1,
  });
  private fragments = new Map<string, ReceivedFragment>();
  private nextChangeSeconds = Infinity;

  private readonly filtering: Filtering;

  constructor(receiver: Whereabouts = { groups: [] }) {
    super();
    this.filtering = new Filtering(receiver);
    this.setMaxListeners(0);
  }

  get channels(): ReceivedService[] {
    return this.oldestFirst.flatMap(({ channels }) => channels);
  }

  /**
   * Replaces the earlier file of this origin and location, so that what it no longer holds is withdrawn.
   * Returns the warnings. A file that cannot be read throws, and changes nothing. `referenced` are fragments
   * that the file names and lacks, which come and go with it.
   */
  put(
    origin: 'channel' | 'added',
    location: string,
    bytes: Uint8Array,
    nowSeconds: number,
    referenced: ReceivedFragment[] = [],
  ): string[] {
    const read = readBundle(bytes, { location });
    const { fragments, services, warnings } =
      referenced.length > 0 ? resolveFragments([...read.fragments, ...referenced]) : read;
    const damaged = fragments.some(({ content }) => content.kind === 'damaged');
    if (damaged && services.length === 0) throw new Error(warnings[0]);
    // A channel may change between a plain bundle and a gzip file of it.
    const key = `${origin} ${origin === 'channel' ? location.replace(/\.(gz|gzip)$/i, '') : location}`;
    this.files.set(key, {
      fragments,
      channels: origin === 'added' ? services.filter(isSach) : [],
    });
    this.resolve(nowSeconds);
    return warnings;
  }

  fragmentsOf(service: ReceivedService): ReceivedFragment[] {
    return service.fragmentLocations.flatMap((location) => this.fragments.get(location) ?? []);
  }

  fragmentAt(location: string): ReceivedFragment | undefined {
    return this.fragments.get(location);
  }

  /** Sessions at different times may share a bearer. Its packets belong to the one that is on air. */
  belongsToAnother(serviceId: string, session: SessionId, nowSeconds: number): boolean {
    const own = this.services.get(serviceId);
    if (!own || isOnAir(own, session, nowSeconds)) return false;
    return [...this.services.values()].some((service) => isOnAir(service, session, nowSeconds));
  }

  advance(nowSeconds: number): void {
    if (nowSeconds >= this.nextChangeSeconds) this.resolve(nowSeconds);
  }

  private get oldestFirst(): AnnouncementFile[] {
    return [...this.files.values()].reverse();
  }

  private resolve(nowSeconds: number): void {
    const all = this.oldestFirst.flatMap(({ fragments }) => fragments);
    const valid = all.filter(
      ({ validFromSeconds, validUntilSeconds }) =>
        (validFromSeconds ?? 0) <= nowSeconds && nowSeconds < (validUntilSeconds ?? Infinity),
    );
    const { services: announced, fragments } = resolveFragments(valid);
    const services = this.filtering.apply(announced, nowSeconds);
    this.fragments = new Map(fragments.map((fragment) => [fragment.location, fragment]));
    this.services = new Map(services.map((service) => [service.serviceId, service]));
    for (const { serviceId } of this.channels) this.services.delete(serviceId);
    this.nextChangeSeconds = [
      this.filtering.nextChangeSeconds,
      ...all.flatMap(({ validFromSeconds, validUntilSeconds }) => [validFromSeconds, validUntilSeconds]),
      ...services.map((service) => servicePeriod(service, nowSeconds)?.stopSeconds),
      ...services
        .flatMap(({ schedule }) => schedule?.files ?? [])
        .flatMap(({ deliveries = [] }) => deliveries.map(({ stopSeconds }) => stopSeconds)),
    ].reduce<number>((next, time) => (time && time > nowSeconds ? Math.min(next, time) : next), Infinity);
    this.emit('change');
  }
}

/** User services may require this capability too. A channel has TSI 0, or a TMGI that starts with five zeros. */
function isSach({ requiredCapabilities, serviceClass, sessions }: ReceivedService): boolean {
  if (serviceClass === SACH_SERVICE_CLASS) return true;
  const flows = sessions.flatMap(({ sdp }) => sdp?.flows ?? []);
  return (
    requiredCapabilities.includes(CAPABILITY.announcementProfile1b) &&
    flows.some(({ tsi, tmgi }) => tsi === 0 || tmgi?.startsWith('00000'))
  );
}
