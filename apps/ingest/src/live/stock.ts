// The rows of one presentation during one pass of the follower, which says what it wants of them.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { plainUrl } from '@bmsc/media';
import { ObjectRow, type Change, type MediaSession, type MediaFacts, type Spool } from '@bmsc/platform';
import { airTime } from '@bmsc/provisioning';
import { Any } from 'typeorm';
import { airColumns, arrived, deadlineMs } from './on-arrival';

/** `location` is its name on air, and `url` where it is fetched, which differs after a redirect. */
export interface Wanted {
  location: string;
  url: string;
  media: MediaFacts;
}

const isWaiting = ({ status, workDueMs }: ObjectRow): boolean =>
  workDueMs !== null || status === 'prepared' || status === 'transmitting';

export class Stock {
  readonly pushes: boolean;
  private readonly byPlace = new Map<string, ObjectRow>();
  private readonly inUse = new Set<ObjectRow>();
  private readonly added = new Map<string, Partial<ObjectRow>>();
  private readonly removed = new Set<ObjectRow>();

  constructor(
    private readonly change: Change,
    private readonly spool: Spool,
    private readonly session: MediaSession,
    /** Oldest first. */
    readonly rows: ObjectRow[],
  ) {
    this.pushes = session.config.ingest === 'push';
    for (const row of rows) this.byPlace.set(`${row.kind} ${row.location}`, row);
  }

  pushed(location: string): ObjectRow | undefined {
    return this.pushes ? this.byPlace.get(`pushed ${plainUrl(location)}`) : undefined;
  }

  object(location: string): ObjectRow | undefined {
    return this.pushed(location) ?? this.byPlace.get(`media ${location}`);
  }

  /** Has an object fetched unless it has a row, which it then gives. */
  fetch({ location, url, media }: Wanted): ObjectRow | undefined {
    const kind = media.role === 'source' ? 'source' : 'media';
    const row = this.byPlace.get(`${kind} ${location}`);
    // An origin may use a name again.
    if (row?.content && row.media?.track === media.track && row.media?.place !== media.place) this.remove(row);
    else if (row) return (this.inUse.add(row), row);
    const { nowMs } = this.change;
    const pending = { status: 'pending', workDueMs: nowMs, modifiedMs: nowMs } as const;
    this.added.set(`${kind} ${location}`, { kind, name: location, location, url, media, ...pending });
    this.change.wake('ingest');
    return undefined;
  }

  /** Makes an object an initialization segment. One that was not pushed is fetched if it has a `url`. */
  async initialization(
    location: string,
    url: string | undefined,
    facts: Omit<MediaFacts, 'role'>,
  ): Promise<ObjectRow | undefined> {
    const media = { ...facts, role: 'init' } as const;
    const row = this.pushed(location) ?? (url ? this.fetch({ location, url, media }) : undefined);
    if (!row) return undefined;
    this.inUse.add(row);
    if (row.media?.role === 'init' && row.media.aired === media.aired) return row;
    // Its TOI may have been closed.
    await this.update(row, row.content ? { ...airColumns(media), targetMs: null, toiFingerprint: null } : { media });
    return row;
  }

  /** Puts on air the pushed segments that were held, and pass the test. */
  async release(belongs: (location: string) => boolean): Promise<void> {
    for (const row of this.rows) {
      const held = row.kind === 'pushed' && row.media?.role === 'segment' && !row.media.aired && !row.reason;
      if (held && belongs(row.location)) await this.update(row, airColumns({ role: 'segment', aired: true }));
    }
  }

  /** Without a text, what was published before stays. */
  async publish(
    location: string,
    contentType: string,
    text: string | undefined,
    aired = true,
  ): Promise<ObjectRow | undefined> {
    const row = this.byPlace.get(`media ${location}`);
    if (row) this.inUse.add(row);
    if (text === undefined) return row;
    const isSame = row?.content?.hash === createHash('sha256').update(text).digest('hex');
    if (isSame && row.media?.aired === aired && row.reason === null) return row;
    return this.spool.receiveOwn(Readable.from([Buffer.from(text)]), async (content, keep) => {
      await keep(this.change);
      const columns = arrived(row, content, contentType, { role: 'manifest', aired });
      if (row) return (await this.update(row, columns), row);
      const added = { kind: 'media', name: location, location, url: location, ...columns } as ObjectRow;
      this.added.set(`media ${location}`, added);
      this.change.air(this.session.id);
      return added;
    });
  }

  /** After a restart of the origin, a track's names stand for other bytes. */
  async forget(track: string): Promise<void> {
    for (const row of this.rows.filter(({ media }) => media?.track === track)) {
      if (row.media?.role === 'segment') this.remove(row);
      else await this.fetchAgain(row);
    }
  }

  /** The same for pushed segments, which have no track. Those from `position` on may be of the new presentation. */
  forgetPushed(position: number, belongs: (location: string) => boolean): void {
    for (const row of this.rows) {
      if (row.kind === 'pushed' && row.media?.role === 'segment' && row.position < position && belongs(row.location))
        this.remove(row);
    }
  }

  async fetchAgain(row: ObjectRow): Promise<void> {
    if (row.kind === 'pushed' || row.claim) return;
    await this.change.db.update(ObjectRow, row.id, { workDueMs: this.change.nowMs, validators: {} });
    this.change.wake('ingest');
  }

  remove(row: ObjectRow): void {
    this.removed.add(row);
    if (this.byPlace.get(`${row.kind} ${row.location}`) === row) this.byPlace.delete(`${row.kind} ${row.location}`);
    if (isWaiting(row)) this.change.air(this.session.id);
  }

  /** Removes what the manifests no longer name. */
  async dropUnused(): Promise<void> {
    for (const row of this.rows.filter(
      (other) => other.media && other.media.role !== 'segment' && !this.inUse.has(other),
    )) {
      if (row.kind !== 'pushed') this.remove(row);
      else if (row.media?.role === 'init') {
        const media = { role: 'segment', aired: false } as const;
        await this.update(row, { ...airColumns(media), targetMs: deadlineMs(this.session), modifiedMs: Date.now() });
      }
    }
  }

  /** Removes the segments that came before `beforeMs`, and the folders that they leave empty. */
  expire(beforeMs: number): void {
    const { nowMs } = this.change;
    const active = this.session.state === 'Session Active' && airTime(this.session.config, nowMs).startMs <= nowMs;
    for (const row of this.rows) {
      const { kind, name, media, modifiedMs } = row;
      if ((modifiedMs ?? 0) + (media?.durationMs ?? 0) >= beforeMs) continue;
      const empty = kind === 'folder' && !this.rows.some((other) => other.name.startsWith(`${name}/`));
      if (empty || (media?.role === 'segment' && !(active && isWaiting(row)))) this.remove(row);
    }
  }

  async write(): Promise<void> {
    const { change, removed } = this;
    if (removed.size > 0) await change.db.delete(ObjectRow, { id: Any([...removed].map(({ id }) => id)) });
    await change.insertMany(
      ObjectRow,
      [...this.added.values()].map((row) => ({ ...row, sessionId: this.session.id })),
    );
  }

  async update(row: ObjectRow, columns: Partial<ObjectRow>): Promise<void> {
    await this.change.db.update(ObjectRow, row.id, columns);
    Object.assign(row, columns);
    if (row.media?.role !== 'source') this.change.air(this.session.id);
  }
}
