// Joins the stored announcements into the bundle of one announcement channel, and puts it in the spool. Only what changed is encoded anew.
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import {
  encodeFragments,
  encodeWithdrawals,
  gzipNamedStream,
  joinBundle,
  fitInBundle,
  type EncodedFragments,
} from '@bmsc/announcement';
import type { Content } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { Spool } from '@bmsc/spool';
import {
  announcedFragments,
  BUNDLE_NAME,
  MBS_BUNDLE_NAME,
  MBS_SACH_ID,
  type UnitOfWork,
  type WithdrawnFragment,
} from '@bmsc/store';
import { stillWithdrawn } from './withdrawals';

const LOAD_BATCH = 100;
const CHUNK_BYTES = 256 << 10;
/** Up to half a second of air time, the plain form costs little. No profile asks for a gzip file of the 5G bundle. */
const PLAIN_UP_TO_MS = 500;

interface Entry extends EncodedFragments {
  revision: number;
  plainOnly: boolean;
  locations: string[];
}

/** What a pass has found for the MBMS channel. */
export interface SachNews {
  isCompressed: boolean;
  withdrawn: WithdrawnFragment[];
}

/** A large bundle is never held whole, and leaves the event loop its turns. */
async function* chunksOf(pieces: Iterable<Buffer>): AsyncGenerator<Buffer> {
  const gathered: Buffer[] = [];
  let size = 0;
  for (const piece of pieces) {
    gathered.push(piece);
    size += piece.length;
    if (size < CHUNK_BYTES) continue;
    yield Buffer.concat(gathered.splice(0));
    size = 0;
    await nextTurn();
  }
  yield Buffer.concat(gathered);
}

export class Publisher {
  /** By service id: the services on the SACH, and no others. */
  private entries = new Map<number, Entry>();
  private leftOut = 0;

  constructor(
    private readonly spool: Spool,
    private readonly environment: Environment,
    private readonly channelId: number,
  ) {}

  /** The caller holds the announcement lock. */
  async publish(change: UnitOfWork, news: SachNews): Promise<void> {
    const all = await this.load(change);
    const id = this.channelId;
    // A lab without 5G services has no channel for them.
    if (id === MBS_SACH_ID && all.length === 0 && !(await change.announcements.hasBundle(id))) return;
    const isMbs = id === MBS_SACH_ID;
    // The middleware of 5G-MAG is not known to take an envelope item without its part.
    const withdrawn = isMbs || !news.isCompressed ? [] : await this.withdrawn(change, all, news);
    const groups = fitInBundle([...all, encodeWithdrawals(withdrawn)]);
    const entries = groups.filter((group): group is Entry => 'revision' in group);
    if (all.length - entries.length > this.leftOut) {
      this.environment.log.warn(
        `The announcement is full: its ${all.length - entries.length} largest services are left out`,
      );
    }
    this.leftOut = all.length - entries.length;
    const file = joinBundle(groups, `${this.environment.urls.unicast}/announcement/${isMbs ? 'mbs/' : ''}`);
    const { contentType } = file;
    const content = await this.keep(change, chunksOf(file.pieces()));
    const gzipped = Readable.from(chunksOf(file.pieces())).pipe(createGzip());
    const encoded = await this.keep(change, gzipNamedStream(gzipped, isMbs ? MBS_BUNDLE_NAME : BUNDLE_NAME));
    const gzip = isMbs ? this.compressesMbs(content, entries) : news.isCompressed;
    await change.announcements.setBundle({ id, contentType, content, encoded, gzip, withdrawn });
    change.air(id);
  }

  private compressesMbs({ size }: Content, entries: Entry[]): boolean {
    const { sachGzip, sachRateKbps } = this.environment.settings;
    const wanted = sachGzip === 'auto' ? (size * 8) / sachRateKbps > PLAIN_UP_TO_MS : sachGzip === 'always';
    return wanted && !entries.some(({ plainOnly }) => plainOnly);
  }

  private async withdrawn(
    { announcements, nowMs }: UnitOfWork,
    all: Entry[],
    news: SachNews,
  ): Promise<WithdrawnFragment[]> {
    const listed = (await announcements.findBundle(this.channelId))?.withdrawn ?? [];
    return stillWithdrawn([...listed, ...news.withdrawn], () => all.flatMap(({ locations }) => locations), nowMs);
  }

  /** Revisions tell what is stale here, whichever api process wrote it, and after a rollback too. */
  private async load({ announcements }: UnitOfWork): Promise<Entry[]> {
    const current = await announcements.revisionsOnSach(this.channelId === MBS_SACH_ID);
    const stale = current.filter(([id, revision]) => this.entries.get(id)?.revision !== revision).map(([id]) => id);
    for (let start = 0; start < stale.length; start += LOAD_BATCH) {
      for (const row of await announcements.ofServices(stale.slice(start, start + LOAD_BATCH))) {
        const { serviceId, revision, plainOnly } = row;
        const fragments = announcedFragments({ ...row, fragments: row.fragments.filter(({ offSach }) => !offSach) });
        const locations = fragments.map(({ location }) => location);
        this.entries.set(serviceId, { ...encodeFragments(fragments), revision, plainOnly, locations });
      }
    }
    this.entries = new Map(current.map(([id]) => [id, this.entries.get(id) as Entry]));
    return [...this.entries.values()];
  }

  private keep(change: UnitOfWork, source: AsyncIterable<Buffer>): Promise<Content> {
    return this.spool.receiveOwn(source, (content, keep) => keep(change).then(() => content));
  }
}
