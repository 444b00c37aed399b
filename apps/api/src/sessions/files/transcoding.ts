// Carries an update of a Files session over to the files that are converted.
import { isDeepStrictEqual } from 'node:util';
import { ObjectRow, type Change, type SessionOf } from '@bmsc/platform';
import { quote, refuse } from '@bmsc/provisioning';
import { NAME_PLACEHOLDER, outputLocation, withSegment, type Transcode } from '@bmsc/transcoding';
import { In } from 'typeorm';

async function checkList({ db }: Change, sessionId: number, options: Transcode): Promise<void> {
  const files = await db.find(ObjectRow, { where: { sessionId, kind: 'listed' }, order: { position: 'ASC' } });
  const seen = new Map<string, string>();
  for (const { location, entry } of files) {
    if (entry?.byteRange || entry?.unicastAvailable) {
      const reason = `cannot apply to ${quote(location)}, which is offered by unicast from a server that has only the original`;
      throw refuse('transcode', reason);
    }
    const output = outputLocation(location, options);
    if (seen.has(output)) {
      const reason = `would put both ${quote(seen.get(output))} and ${quote(location)} on air as ${quote(output)}`;
      throw refuse(['transcode', 'output-name'], `${reason}; use ${NAME_PLACEHOLDER}, or other display URLs`);
    }
    seen.set(output, location);
  }
}

/** Whatever is still to be sent starts again from its original. */
async function convertAgain(change: Change, { id: sessionId, config }: SessionOf<'Files'>): Promise<void> {
  const cycling = config.carousel.mode === 'none' ? [] : ['transmitting', 'sent'];
  const waiting = {
    sessionId,
    kind: In(['listed', 'pushed']),
    status: In(['preparing', 'prepared', 'prepare failed', ...cycling]),
  };
  const afresh = { reason: null, needs: null, transcoded: null, encoded: null, claim: null };
  await change.db.update(ObjectRow, waiting, { status: 'fetched', workDueMs: change.nowMs, ...afresh });
  await change.db.query(
    "DELETE FROM delivery_objects WHERE parent_id IN (SELECT id FROM delivery_objects WHERE session_id = $1 AND status = 'fetched')",
    [sessionId],
  );
  change.wake('ingest');
}

/** A derived file is named by its parent's id and its own last segment. */
async function moveDerived(change: Change, sessionId: number): Promise<void> {
  const rows = await change.db.query<{ id: number; name: string; beside: string }[]>(
    `SELECT file.id, file.name, parent.location AS beside FROM delivery_objects AS file JOIN delivery_objects AS parent ON parent.id = file.parent_id
     WHERE file.session_id = $1`,
    [sessionId],
  );
  const moved = rows.map(({ id, name, beside }) => {
    const location = withSegment(beside, name.slice(name.indexOf('/') + 1));
    return { id, location, url: location };
  });
  await change.updateMany(ObjectRow, moved);
}

export async function storeTranscoding(
  change: Change,
  session: SessionOf<'Files'>,
  before?: SessionOf<'Files'>,
): Promise<void> {
  const options = session.config.transcode;
  if (options) await checkList(change, session.id, options);
  if (!before) return;
  // The stored options have been through JSON, and lack what is undefined.
  const stored: unknown = options && JSON.parse(JSON.stringify(options));
  if (!isDeepStrictEqual(stored, before.config.transcode)) await convertAgain(change, session);
  if (before.config.displayBaseUrl !== session.config.displayBaseUrl) await moveDerived(change, session.id);
}
