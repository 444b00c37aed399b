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
  type AnnouncementRow,
  type UnitOfWork,
  type WithdrawnFragment,
} from '@bmsc/store';
import { ServiceEntries } from './service-entries';
import { stillWithdrawn } from './withdrawals';

const CHUNK_BYTES = 256 << 10;
/** Up to half a second of air time, the plain form costs little. No profile asks for a gzip file of the 5G bundle. */
const PLAIN_UP_TO_MS = 500;

interface Entry extends EncodedFragments {
  plainOnly: boolean;
  locations: string[];
}

/** What a pass has found for the MBMS channel. */
export interface SachNews {
  isCompressed: boolean;
  withdrawn: WithdrawnFragment[];
}

function entryOf(row: AnnouncementRow): Entry {
  const fragments = announcedFragments({ ...row, fragments: row.fragments.filter(({ offSach }) => !offSach) });
  return {
    ...encodeFragments(fragments),
    plainOnly: row.plainOnly,
    locations: fragments.map(({ location }) => location),
  };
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

export function keepDocument(spool: Spool, change: UnitOfWork, source: AsyncIterable<Buffer>): Promise<Content> {
  return spool.receiveOwn(source, (content, keep) => keep(change).then(() => content));
}

export class Publisher {
  private readonly entries: ServiceEntries<Entry>;
  private leftOut = 0;

  constructor(
    private readonly spool: Spool,
    private readonly environment: Environment,
    private readonly channelId: number,
  ) {
    this.entries = new ServiceEntries(entryOf, channelId === MBS_SACH_ID);
  }

  /** The caller holds the announcement lock. */
  async publish(change: UnitOfWork, news: SachNews): Promise<void> {
    const all = await this.entries.load(change);
    const id = this.channelId;
    // A lab without 5G services has no channel for them.
    if (id === MBS_SACH_ID && all.length === 0 && !(await change.announcements.hasBundle(id))) return;
    const isMbs = id === MBS_SACH_ID;
    // The middleware of 5G-MAG is not known to take an envelope item without its part.
    const withdrawn = isMbs || !news.isCompressed ? [] : await this.withdrawn(change, all, news);
    const groups = fitInBundle([...all, encodeWithdrawals(withdrawn)]);
    const fitting = new Set(groups);
    const entries = all.filter((entry) => fitting.has(entry));
    if (all.length - entries.length > this.leftOut) {
      this.environment.log.warn(
        `The announcement is full: its ${all.length - entries.length} largest services are left out`,
      );
    }
    this.leftOut = all.length - entries.length;
    const file = joinBundle(groups, `${this.environment.urls.unicast}/announcement/${isMbs ? 'mbs/' : ''}`);
    const { contentType } = file;
    const content = await keepDocument(this.spool, change, chunksOf(file.pieces()));
    const gzipped = Readable.from(chunksOf(file.pieces())).pipe(createGzip());
    const encoded = await keepDocument(
      this.spool,
      change,
      gzipNamedStream(gzipped, isMbs ? MBS_BUNDLE_NAME : BUNDLE_NAME),
    );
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
}
