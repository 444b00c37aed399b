// The services that are announced now, from the latest version of each announcement file.
import { EventEmitter } from 'node:events';
import {
  CAPABILITY,
  MAX_BUNDLE_BYTES,
  readBundleParts,
  type ReceivedFragment,
  type ReceivedService,
  resolveFragments,
  SACH_SERVICE_CLASS,
} from '@bmsc/announcement';
import type { SessionId } from '@bmsc/flute';
import { LRUCache } from 'lru-cache';
import { AnnouncedMedia } from './announced-media';
import { Filtering, type Whereabouts } from './filtering';
import { InBandUpdates } from './in-band-updates';
import { carries, isOnAir, servicePeriod } from './schedule';
import { markAreas } from './service-areas';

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
  private media = new AnnouncedMedia([], this.services);
  private readonly inBand = new InBandUpdates();
  private nextChangeSeconds = Infinity;

  private readonly filtering: Filtering;

  constructor(private readonly receiver: Whereabouts = { groups: [] }) {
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
    const { bundle, parts } = readBundleParts(bytes, { location });
    const newest = new Set(bundle.fragments);
    const fragments = [...parts.filter((part) => newest.has(part) || part.content.kind === 'other'), ...referenced];
    const { services, warnings } = referenced.length > 0 ? resolveFragments(fragments) : bundle;
    const damaged = fragments.some(({ content }) => content.kind === 'damaged');
    if (damaged && services.length === 0) throw new Error(warnings[0]);
    this.files.set(keyOf(origin, location), {
      fragments,
      channels: origin === 'added' ? services.filter(isSach) : [],
    });
    this.resolve(nowSeconds);
    return warnings;
  }

  /** Takes the fragments that have come in one of the service's sessions. */
  update(serviceId: string, fragments: ReceivedFragment[], nowSeconds: number): void {
    const service = this.services.get(serviceId);
    // A manifest that two services name must not pass from one to the other.
    const isShared = ({ location, content }: ReceivedFragment): boolean =>
      content.kind === 'other' &&
      [...this.services.values()].some((other) => other !== service && other.fragmentLocations.includes(location));
    const taken = fragments.filter(
      (one) => service && !isShared(one) && this.inBand.offer(service, one, this.fragments.get(one.location)),
    );
    if (taken.length > 0) this.resolve(nowSeconds);
  }

  /** Newer copies of a service's fragments, which stand until the files that hold them are replaced. */
  refresh(serviceId: string, fresh: ReceivedFragment[], nowSeconds: number): void {
    const own = this.services.get(serviceId)?.fragmentLocations ?? [];
    const usable = fresh.filter(({ location, content }) => own.includes(location) && content.kind !== 'damaged');
    const byLocation = new Map(usable.map((fragment) => [fragment.location, fragment]));
    for (const file of this.files.values()) {
      file.fragments = file.fragments.map((held) => {
        const { body, content } = byLocation.get(held.location) ?? held;
        return content.kind === held.content.kind ? { ...held, body, content } : held;
      });
    }
    this.resolve(nowSeconds);
  }

  /** Whether a channel has brought an announcement file of this location. */
  hasHeard(location: string): boolean {
    return this.files.has(keyOf('channel', location));
  }

  /** Its USD, SDPs, schedule and the like. */
  fragmentsOf(service: ReceivedService): ReceivedFragment[] {
    const named = service.fragmentLocations.flatMap((location) => this.fragments.get(location) ?? []);
    return named.filter(({ content }) => content.kind !== 'other');
  }

  /** A manifest or an initialization segment that the announcement holds for this service. */
  mediaAt(serviceId: string, url: string): ReceivedFragment | undefined {
    const service = this.services.get(serviceId);
    return service && this.media.find(service, url);
  }

  /** Whether a user service is sent in this session. */
  isContent(session: SessionId): boolean {
    return [...this.services.values()].some(({ sessions }) => sessions.some((one) => carries(one, session)));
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
    const isValid = ({ validFromSeconds, validUntilSeconds }: ReceivedFragment): boolean =>
      (validFromSeconds ?? 0) <= nowSeconds && nowSeconds < (validUntilSeconds ?? Infinity);
    const valid = this.inBand.applyTo(this.oldestFirst.map(({ fragments }) => fragments.filter(isValid)));
    const { services: announced, fragments } = resolveFragments(valid.flat());
    this.media = new AnnouncedMedia(valid, new Map(announced.map((service) => [service.serviceId, service])));
    const services = this.filtering
      .apply(announced.filter(isUnderstood), nowSeconds)
      .map((service) => markAreas(service, this.receiver));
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

/** TS 26.346 11.9 bars a service that requires a capability beyond its list. Codecs are the application's matter. */
const isUnderstood = ({ requiredCapabilities }: ReceivedService): boolean =>
  requiredCapabilities.every((feature) => feature <= CAPABILITY.broadcastMainReceiver);

/** A channel may change between a plain bundle and a gzip file of it. */
function keyOf(origin: 'channel' | 'added', location: string): string {
  return `${origin} ${origin === 'channel' ? location.replace(/\.(gz|gzip)$/i, '') : location}`;
}

/**
 * A channel has a TMGI that starts with five zeros, or TSI 0. User services may have that TSI and require this
 * capability too, but then they have a schedule (TS 26.346 L.2).
 */
function isSach({ kind, requiredCapabilities, serviceClass, sessions, schedule }: ReceivedService): boolean {
  if (serviceClass === SACH_SERVICE_CLASS) return true;
  const flows = sessions.flatMap(({ sdp }) => sdp?.flows ?? []);
  return (
    kind === 'files' &&
    requiredCapabilities.includes(CAPABILITY.announcementProfile1b) &&
    flows.some(({ tsi, tmgi }) => (tsi === 0 && !schedule) || tmgi?.startsWith('00000'))
  );
}
