// The api role's part in a Files session.
import { storeFileList } from '@bmsc/descriptions';
import {
  hasCarousel,
  manifestUrlOf,
  mbsOf,
  nextStartMs,
  progressOf,
  pushedLocation,
  type ListedFile,
  type ListedProgress,
} from '@bmsc/model';
import type { UnitOfWork, ObjectRow, SessionOf } from '@bmsc/store';
import { OBJECT_DELIVERY, pushDetails, relocatePushed } from '../object-delivery';
import type { TypeHandler } from '../type-handler';
import { storeTranscoding } from './transcoding';

/** All that the reading of a manifest depends on. */
function manifestKey({ config }: SessionOf<'Files'>): string {
  const mbs = mbsOf(config);
  const reading = mbs?.objectManifestUrl && [mbs.operatingMode, mbs.ingestBaseUrl, mbs.distributionBaseUrl];
  return manifestUrlOf(config) + (reading ? JSON.stringify(reading) : '');
}

async function storeFiles(
  change: UnitOfWork,
  pushUrl: string,
  session: SessionOf<'Files'>,
  before: SessionOf<'Files'> | undefined,
  fileList: ListedFile[] | undefined,
): Promise<void> {
  const { id: sessionId, config } = session;
  if (fileList) await storeFileList(change, session, fileList);

  const url = manifestUrlOf(config);
  if (manifestKey(session) !== (before ? manifestKey(before) : '')) {
    await change.sources.deleteKinds(sessionId, ['file list']);
    const list = { sessionId, kind: 'file list', name: url, url, location: url } as const;
    if (url) await change.sources.add([{ ...list, status: 'pending', workDueMs: change.nowMs }]);
    change.wake('ingest');
  }

  if (before && before.config.displayBaseUrl !== config.displayBaseUrl) {
    await relocatePushed(change, session, (name) => pushedLocation(config.displayBaseUrl ?? pushUrl, name));
  }
}

function listedFile(file: ObjectRow, session: SessionOf<'Files'>): ListedProgress {
  const repetitionsLeft = hasCarousel(session) ? file.repetition : Math.max(0, file.repetition - file.roundsSent);
  const sizeBytes = file.content?.size ?? file.entry?.sizeBytes;
  return { ...progressOf(file, session.state), sizeBytes, entry: file.entry ?? { url: file.url }, repetitionsLeft };
}

export const FILES_HANDLER: TypeHandler<'Files'> = {
  ...OBJECT_DELIVERY,

  async store(change, environment, session, before, { fileList }) {
    await storeFiles(change, environment.pushUrl(session.id), session, before, fileList);
    await storeTranscoding(change, session, before);
    const { contentEncoding } = session.config;
    if (before && before.config.contentEncoding !== contentEncoding)
      await change.objects.applyToAll(session, { type: 'encoding-changed', isGzip: contentEncoding === 'gzip' });
    const startMs = nextStartMs(session, change.nowMs);
    if (before && nextStartMs(before, change.nowMs) !== startMs)
      await change.objects.applyToAll(session, { type: 'start-moved', startMs });
  },

  async missing(change, { id, state, config }) {
    if (state === 'Session Active' || config.ingest === 'push') return [];
    return manifestUrlOf(config) || (await change.objectQueries.hasListed(id)) ? [] : ['files.list'];
  },

  async details({ session }, environment, db) {
    const listed = await db.objectQueries.ofKind([session.id], 'listed');
    const [manifest] = manifestUrlOf(session.config) ? await db.sources.ofSession(session.id) : [];
    return {
      ...(await pushDetails(db, session, environment)),
      listedFiles: listed.map((file) => listedFile(file, session)),
      manifest: manifest && { status: manifest.status, reason: manifest.reason ?? undefined },
    };
  },
};
