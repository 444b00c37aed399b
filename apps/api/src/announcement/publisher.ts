// Joins the stored announcements into the bundle of one announcement channel, and puts it in the spool. Only what changed is encoded anew.
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { encodeFragments, joinBundle, fitInBundle, type EncodedFragments } from '@bmsc/announcement';
import type { Content } from '@bmsc/model';
import type { Environment } from '@bmsc/runtime';
import type { Spool } from '@bmsc/spool';
import { announcedFragments, MBS_SACH_ID, type UnitOfWork } from '@bmsc/store';

const LOAD_BATCH = 100;
const CHUNK_BYTES = 256 << 10;
/** Up to half a second of air time, the plain form costs little, and every receiver reads it. */
const PLAIN_UP_TO_MS = 500;

interface Entry extends EncodedFragments {
  revision: number;
  plainOnly: boolean;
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
  async publish(change: UnitOfWork): Promise<void> {
    const all = await this.load(change);
    const id = this.channelId;
    // A lab without 5G services has no channel for them.
    if (id === MBS_SACH_ID && all.length === 0 && !(await change.announcements.hasBundle(id))) return;
    const entries = fitInBundle(all);
    if (all.length - entries.length > this.leftOut) {
      this.environment.log.warn(
        `The announcement is full: its ${all.length - entries.length} largest services are left out`,
      );
    }
    this.leftOut = all.length - entries.length;
    const file = joinBundle(entries);
    const { contentType } = file;
    const content = await this.keep(change, chunksOf(file.pieces()));
    const encoded = await this.keep(change, Readable.from(chunksOf(file.pieces())).pipe(createGzip()));
    const { sachGzip, sachRateKbps } = this.environment.settings;
    const wanted = sachGzip === 'auto' ? (content.size * 8) / sachRateKbps > PLAIN_UP_TO_MS : sachGzip === 'always';
    const gzip = wanted && !entries.some(({ plainOnly }) => plainOnly);
    await change.announcements.setBundle({ id, contentType, content, encoded, gzip });
    change.air(id);
  }

  /** Revisions tell what is stale here, whichever api process wrote it, and after a rollback too. */
  private async load({ announcements }: UnitOfWork): Promise<Entry[]> {
    const current = await announcements.revisionsOnSach(this.channelId === MBS_SACH_ID);
    const stale = current.filter(([id, revision]) => this.entries.get(id)?.revision !== revision).map(([id]) => id);
    for (let start = 0; start < stale.length; start += LOAD_BATCH) {
      for (const row of await announcements.ofServices(stale.slice(start, start + LOAD_BATCH))) {
        const { serviceId, revision, plainOnly } = row;
        const fragments = announcedFragments({ ...row, fragments: row.fragments.filter(({ offSach }) => !offSach) });
        this.entries.set(serviceId, { ...encodeFragments(fragments), revision, plainOnly });
      }
    }
    this.entries = new Map(current.map(([id]) => [id, this.entries.get(id) as Entry]));
    return [...this.entries.values()];
  }

  private keep(change: UnitOfWork, source: AsyncIterable<Buffer>): Promise<Content> {
    return this.spool.receiveOwn(source, (content, keep) => keep(change).then(() => content));
  }
}
