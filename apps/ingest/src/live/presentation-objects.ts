// The delivery objects of one presentation during one pass, which says what it wants of them.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { MediaSession } from '@bmsc/descriptions';
import { plainUrl } from '@bmsc/manifests';
import { airTime, DUE_ON_AIR, newObject, type DeliveryObject, type MediaFacts, type ObjectEvent } from '@bmsc/model';
import type { Spool } from '@bmsc/spool';
import type { UnitOfWork } from '@bmsc/store';
import { deadlineMs } from './deadline';

/** `location` is its name on air, and `url` where it is fetched, which differs after a redirect. */
export interface Wanted {
  location: string;
  url: string;
  media: MediaFacts;
}

const RESTARTED = 'Its source started anew before it was sent.';

const isWaiting = ({ status, workDueMs }: DeliveryObject): boolean => workDueMs !== null || DUE_ON_AIR.includes(status);
const keyOf = ({ kind, location }: Pick<DeliveryObject, 'kind' | 'location'>): string => `${kind} ${location}`;

/** What happens to them is staged in the change, and `write` stores it. */
export class PresentationObjects {
  readonly pushes: boolean;
  private readonly byPlace = new Map<string, DeliveryObject>();
  private readonly inUse = new Set<DeliveryObject>();
  private readonly present: Set<DeliveryObject>;

  /** `stored` come oldest first. */
  constructor(
    private readonly change: UnitOfWork,
    private readonly spool: Spool,
    private readonly session: MediaSession,
    stored: DeliveryObject[],
  ) {
    this.pushes = session.config.ingest === 'push';
    this.present = new Set(stored);
    for (const object of stored) this.byPlace.set(keyOf(object), object);
  }

  /** Those that were there before this pass, and still are. */
  get stored(): DeliveryObject[] {
    return [...this.present];
  }

  pushed(location: string): DeliveryObject | undefined {
    return this.pushes ? this.byPlace.get(keyOf({ kind: 'pushed', location: plainUrl(location) })) : undefined;
  }

  at(location: string): DeliveryObject | undefined {
    return this.pushed(location) ?? this.own(location);
  }

  /** Has an object fetched unless it is there. */
  fetch({ location, url, media }: Wanted): DeliveryObject {
    let object = this.own(location);
    // An origin may use a name again.
    if (object?.content && object.media?.track === media.track && object.media?.place !== media.place) {
      this.remove(object, RESTARTED);
      object = undefined;
    }
    if (!object) this.apply((object = this.add(location, url, media)), { type: 'fetch-wanted' });
    this.inUse.add(object);
    return object;
  }

  /** Makes an object an initialization segment. One that was not pushed is fetched if it has a `url`. */
  initialization(
    location: string,
    url: string | undefined,
    facts: Omit<MediaFacts, 'role'>,
  ): DeliveryObject | undefined {
    const media = { ...facts, role: 'init' } as const;
    const object = this.pushed(location) ?? (url ? this.fetch({ location, url, media }) : undefined);
    if (!object) return undefined;
    this.inUse.add(object);
    if (object.media?.role !== 'init' || object.media.aired !== media.aired)
      this.apply(object, { type: 'role-changed', media });
    return object;
  }

  /** Puts on air the pushed segments that were withheld, and pass the test. */
  release(belongs: (location: string) => boolean): void {
    for (const object of this.present) {
      const { kind, status, media, reason, location } = object;
      const isHeld = kind === 'pushed' && status === 'withheld' && media?.role === 'segment' && !media.aired && !reason;
      if (isHeld && belongs(location))
        this.apply(object, { type: 'role-changed', media: { role: 'segment', aired: true } });
    }
  }

  /** Without a text, what was published before stays. */
  async publish(
    location: string,
    contentType: string,
    text: string | undefined,
    aired = true,
  ): Promise<DeliveryObject | undefined> {
    const known = this.own(location);
    if (known) this.inUse.add(known);
    if (text === undefined) return known;
    const isSame = known?.content?.hash === createHash('sha256').update(text).digest('hex');
    if (isSame && known.media?.aired === aired && known.reason === null) return known;
    return this.spool.receiveOwn(Readable.from([Buffer.from(text)]), async (content, keep) => {
      await keep(this.change);
      const media = { role: 'manifest', aired } as const;
      const object = known ?? this.add(location, location, media);
      const version = { content, contentType, modifiedMs: Date.now(), targetMs: null };
      this.apply(object, { type: 'arrived', version, media });
      return object;
    });
  }

  /** After a restart of the origin, a track's names stand for other bytes. */
  forget(track: string): void {
    for (const object of this.stored.filter(({ media }) => media?.track === track)) {
      if (object.media?.role === 'segment') this.remove(object, RESTARTED);
      else this.apply(object, { type: 'fetch-wanted' });
    }
  }

  /** The same for pushed segments, which have no track. Those from `position` on may be of the new presentation. */
  forgetPushed(before: number, belongs: (location: string) => boolean): void {
    for (const object of this.stored) {
      const { kind, media, position, location } = object;
      if (kind === 'pushed' && media?.role === 'segment' && position < before && belongs(location))
        this.remove(object, RESTARTED);
    }
  }

  /** With a reason, the provider hears of it if it counted on its being sent. */
  remove(object: DeliveryObject, reason?: string): void {
    this.apply(object, { type: 'removed', reason });
    this.present.delete(object);
    if (this.byPlace.get(keyOf(object)) === object) this.byPlace.delete(keyOf(object));
  }

  /** Removes what the manifests no longer name. */
  dropUnused(): void {
    for (const object of this.stored) {
      if (object.media?.role === 'segment' || this.inUse.has(object)) continue;
      if (object.kind !== 'pushed') this.remove(object);
      else
        this.apply(object, {
          type: 'role-changed',
          media: { role: 'segment', aired: false },
          targetMs: deadlineMs(this.session),
        });
    }
  }

  /** Removes the segments that came before `beforeMs`. */
  expire(beforeMs: number): void {
    const { nowMs } = this.change;
    const active = this.session.state === 'Session Active' && airTime(this.session.config, nowMs).startMs <= nowMs;
    for (const object of this.stored) {
      const { media, modifiedMs } = object;
      const isOld = media?.role === 'segment' && (modifiedMs ?? 0) + (media.durationMs ?? 0) < beforeMs;
      if (isOld && !(active && isWaiting(object)))
        this.remove(object, object.reason ?? 'It expired while the session was not on air.');
    }
  }

  async write(): Promise<void> {
    await this.change.objects.write(this.session);
  }

  apply(object: DeliveryObject, event: ObjectEvent): void {
    this.change.objects.stage(this.session, object, event);
  }

  private own(location: string): DeliveryObject | undefined {
    return this.byPlace.get(keyOf({ kind: 'media', location }));
  }

  private add(location: string, url: string, media: MediaFacts): DeliveryObject {
    const object = newObject({ sessionId: this.session.id, kind: 'media', name: location, location, url, media });
    this.byPlace.set(keyOf(object), object);
    return object;
  }
}
