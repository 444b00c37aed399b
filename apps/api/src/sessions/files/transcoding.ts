// Carries an update of a Files session over to the files that are converted.
import { isDeepStrictEqual } from 'node:util';
import { quote, refuse } from '@bmsc/model';
import type { UnitOfWork, SessionOf } from '@bmsc/store';
import { NAME_PLACEHOLDER, outputLocation, withSegment, type Transcode } from '@bmsc/transcoding';

async function checkList({ objectQueries }: UnitOfWork, sessionId: number, options: Transcode): Promise<void> {
  const files = await objectQueries.ofKind([sessionId], 'listed');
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

/** A derived file is named by its parent's id and its own last segment. */
async function moveDerived(change: UnitOfWork, session: SessionOf<'Files'>): Promise<void> {
  const derived = await change.objectQueries.ofKind([session.id], 'derived');
  const parents = await change.objectQueries.withIds(derived.flatMap(({ parentId }) => parentId ?? []));
  const beside = new Map<number | null, string>(parents.map(({ id, location }) => [id, location]));
  for (const object of derived) {
    const location = withSegment(beside.get(object.parentId) ?? '', object.name.slice(object.name.indexOf('/') + 1));
    change.objects.stage(session, object, { type: 'relocated', location });
  }
  await change.objects.write(session);
}

export async function storeTranscoding(
  change: UnitOfWork,
  session: SessionOf<'Files'>,
  before?: SessionOf<'Files'>,
): Promise<void> {
  const options = session.config.transcode;
  if (options) await checkList(change, session.id, options);
  if (!before) return;
  // The stored options have been through JSON, and lack what is undefined.
  const stored: unknown = options && JSON.parse(JSON.stringify(options));
  if (!isDeepStrictEqual(stored, before.config.transcode))
    await change.objects.applyToAll(session, { type: 'conversion-changed' });
  if (before.config.displayBaseUrl !== session.config.displayBaseUrl) await moveDerived(change, session);
}
