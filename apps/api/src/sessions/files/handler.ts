// The api role's part in a Files session.
import { ObjectRow, storeFileList, toFetch, type Change, type SessionOf } from '@bmsc/platform';
import { manifestUrlOf, mbsOf, pushedLocation, type ListedFile, type ListedProgress } from '@bmsc/provisioning';
import { In, IsNull, Not } from 'typeorm';
import { OBJECT_DELIVERY, progressOf, pushDetails, relocatePushed } from '../object-delivery';
import { storeTranscoding } from './transcoding';
import type { TypeHandler } from '../type-handler';

/** All that the reading of a manifest depends on. */
function manifestKey({ config }: SessionOf<'Files'>): string {
  const mbs = mbsOf(config);
  const reading = mbs?.objectManifestUrl && [mbs.operatingMode, mbs.ingestBaseUrl, mbs.distributionBaseUrl];
  return manifestUrlOf(config) + (reading ? JSON.stringify(reading) : '');
}

async function storeFiles(
  change: Change,
  pushUrl: string,
  session: SessionOf<'Files'>,
  before: SessionOf<'Files'> | undefined,
  fileList: ListedFile[] | undefined,
): Promise<void> {
  const { id: sessionId, config } = session;
  if (fileList) await storeFileList(change, session, fileList);

  const url = manifestUrlOf(config);
  if (manifestKey(session) !== (before ? manifestKey(before) : '')) {
    await change.db.delete(ObjectRow, { sessionId, kind: 'manifest' });
    const manifest = { sessionId, kind: 'manifest', name: url, url, location: url } as const;
    if (url) await change.insertMany(ObjectRow, [{ ...manifest, ...toFetch(null, change.nowMs) }]);
    change.wake('ingest');
  }

  if (before && before.config.displayBaseUrl !== config.displayBaseUrl) {
    await relocatePushed(change, sessionId, (name) => pushedLocation(config.displayBaseUrl ?? pushUrl, name));
  }
}

/**
 * What waits is prepared again when the content encoding has changed. Without gzip the other files lose their copies
 * too: they may be sent again, under a profile that has no content encoding.
 */
async function storeEncoding(change: Change, session: SessionOf<'Files'>, before?: SessionOf<'Files'>): Promise<void> {
  if (!before || before.config.contentEncoding === session.config.contentEncoding) return;
  if (session.config.contentEncoding === 'identity') {
    await change.db.update(ObjectRow, { sessionId: session.id, encoded: Not(IsNull()) }, { encoded: null });
  }
  const waiting = { sessionId: session.id, status: In(['preparing', 'prepared', 'prepare failed']) };
  await change.db.update(ObjectRow, waiting, { status: 'fetched', needs: null, workDueMs: change.nowMs, claim: null });
  change.wake('ingest');
}

function listedFile(file: ObjectRow, session: SessionOf<'Files'>): ListedProgress {
  const cycles = session.config.carousel.mode !== 'none';
  const repetitionsLeft = cycles ? file.repetition : Math.max(0, file.repetition - file.roundsSent);
  return { ...progressOf(file, session), entry: file.entry ?? { url: file.url }, repetitionsLeft };
}

export const FILES_HANDLER: TypeHandler<'Files'> = {
  ...OBJECT_DELIVERY,

  async store(change, environment, session, before, { fileList }) {
    await storeFiles(change, environment.pushUrl(session.id), session, before, fileList);
    await storeTranscoding(change, session, before);
    await storeEncoding(change, session, before);
  },

  async missing(change, { id, state, config }) {
    if (state === 'Session Active' || config.ingest === 'push') return [];
    const hasFiles = await change.db.existsBy(ObjectRow, { sessionId: id, kind: In(['listed', 'manifest']) });
    return hasFiles ? [] : ['files.list'];
  },

  details({ session }, environment, files) {
    const manifest = files.find(({ kind }) => kind === 'manifest');
    return {
      ...pushDetails(files, session, environment),
      listedFiles: files.filter(({ kind }) => kind === 'listed').map((file) => listedFile(file, session)),
      manifest: manifest && { status: manifest.status, reason: manifest.reason ?? undefined },
    };
  },
};
