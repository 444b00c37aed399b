// What a pushed file becomes: a delivery object, or a source of its session's presentation.
import { pushedMediaLocation, type MediaSession } from '@bmsc/descriptions';
import { formatOf } from '@bmsc/manifests';
import { newObject, pushedLocation, type Content, type DeliveryObject, type ObjectEvent } from '@bmsc/model';
import { hasType, type UnitOfWork, type PushEntry, type SessionRow } from '@bmsc/store';
import { deadlineMs } from '../live/deadline';
import { holdOf, holdUntilMoved } from './hold';

export interface PushedFile {
  name: string;
  content: Content;
  contentType: string;
  firstByteMs?: number;
  targetMs?: number | null;
}

interface Place {
  session: SessionRow;
  pushUrl: string;
  position: number;
  earlier: PushEntry | undefined;
}

/** With `components`, a segment waits until a manifest shows that it belongs to one of them. */
function liveArrival(
  session: MediaSession,
  { media, location }: DeliveryObject,
  { targetMs, firstByteMs }: PushedFile,
): Pick<ObjectEvent<'arrived'>, 'media' | 'hold'> & { targetMs: number | null } {
  if (media?.role === 'init') return { media, targetMs: null };
  const hold = holdUntilMoved(location);
  const aired = !hold && session.config.components.length === 0;
  return { media: { role: 'segment', aired }, hold, targetMs: targetMs ?? deadlineMs(session, firstByteMs) };
}

/** A manifest is stored at once. An object is staged, and has its id once the caller has written it. */
export async function takePushed(
  change: UnitOfWork,
  file: PushedFile,
  { session, pushUrl, position, earlier }: Place,
): Promise<{ object: DeliveryObject } | { sourceId: number }> {
  const { name, content, contentType } = file;
  const isLive = hasType(session, 'Application');
  const location = isLive
    ? pushedMediaLocation(session.config, pushUrl, name)
    : pushedLocation(session.config.displayBaseUrl || pushUrl, name);
  const names = { sessionId: session.id, kind: 'pushed', name, url: pushedLocation(pushUrl, name), location } as const;
  const modifiedMs = Date.now();
  if (isLive && (earlier?.source || /\.(mpd|m3u8?)$/i.test(location) || formatOf(contentType))) {
    const version = { status: 'fetched', reason: null, facts: {}, content, modifiedMs, position } as const;
    if (!earlier?.source) return { sourceId: (await change.sources.add([{ ...names, ...version }]))[0] };
    await change.sources.update(earlier.source, version);
    return { sourceId: earlier.source.id };
  }
  const object = earlier?.object ?? newObject(names);
  const { targetMs, ...terms } = isLive
    ? liveArrival(session, object, file)
    : { targetMs: file.targetMs ?? null, hold: holdOf(name, modifiedMs, !!file.targetMs, earlier?.object) };
  const version = { content, contentType, modifiedMs, targetMs };
  change.objects.stage(session, object, { type: 'arrived', version, position, ...terms });
  return { object };
}
