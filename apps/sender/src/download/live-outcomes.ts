// What follows for a presentation when its objects have been sent or dropped, and what its provider is told of drops.
import { entryPointsOf, followSoon, type MediaSession } from '@bmsc/descriptions';
import { airTime, mbsOf, type DeliveryObject, type ObjectEvent, type Scheduler } from '@bmsc/model';
import type { UnitOfWork } from '@bmsc/store';

const WARN_EVERY_MS = 30_000;
const RATE_WINDOW_MS = 10_000;

export interface LostSegment {
  object: DeliveryObject;
  /** The time that it would have taken, if it was dropped. One that was cut short on air has none. */
  airMs?: number;
}

export async function commitLiveOutcomes(
  change: UnitOfWork,
  session: MediaSession,
  { events, lost }: { events: { object: DeliveryObject; event: ObjectEvent }[]; lost: LostSegment[] },
  scheduler: Scheduler,
): Promise<void> {
  // What was pushed before the session started was never due, and is not counted.
  const sinceMs = Math.max(session.stateSinceMs, airTime(session.config, change.nowMs).startMs);
  const counted = lost.filter(({ object, airMs }) => airMs === undefined || (object.modifiedMs ?? 0) >= sinceMs);
  await change.presentations.countDropped(session.id, counted.length);
  const longestMs = counted.reduce((longest, { airMs = 0 }) => Math.max(longest, airMs), 0);
  if (longestMs > 0 && session.state === 'Session Active')
    await warnOfDrops(change, session, scheduler.objects.all(), longestMs);

  const isAwaitedByPlaylist = events.some(
    ({ object, event }) =>
      object.media?.role !== 'manifest' &&
      (event.type === 'transmission-failed' || (event.type === 'sent' && event.round === 0)),
  );
  if (isAwaitedByPlaylist && entryPointsOf(session).some(({ format }) => format === 'hls'))
    await followSoon(change, session.id);
}

/** TS 26.348 table 5.5-1. `airMs` is how long the longest of the dropped segments would have taken on air. */
async function warnOfDrops(
  change: UnitOfWork,
  session: MediaSession,
  objects: DeliveryObject[],
  airMs: number,
): Promise<void> {
  const { nowMs, notifications } = change;
  const { payloadKbps } = await change.bearers.get(session.bearerId);
  let [bytes, firstMs] = [0, nowMs];
  for (const { media, modifiedMs, content } of objects) {
    if (media?.role !== 'segment' || !media.aired || (modifiedMs ?? 0) <= nowMs - RATE_WINDOW_MS) continue;
    bytes += content?.size ?? 0;
    firstMs = Math.min(firstMs, modifiedMs ?? nowMs);
  }
  const incomingKbps = Math.round((bytes * 8) / Math.max(1000, nowMs - firstMs));
  const tooFast = 'incoming-bitrate-exceed-session-capacity';
  if (incomingKbps > payloadKbps && !(await notifications.wasToldSince(session, tooFast, nowMs - WARN_EVERY_MS)))
    change.notify(session, tooFast, { incomingKbps });

  const offsetMs = mbsOf(session.config)?.distributionOffsetMs;
  const maxDelayMs = offsetMs ?? session.config.maxDelayMs ?? Infinity;
  if (airMs <= maxDelayMs || (await notifications.wasBlamedSince(session, 'payloadRate', nowMs - WARN_EVERY_MS)))
    return;
  change.notify(session, 'session-badly-configured', {
    fields: [offsetMs === undefined ? 'maxDelay' : 'mbs.distributionOffset', 'payloadRate'],
    reason: `A segment takes ${Math.ceil(airMs)} ms at ${payloadKbps} kbit/s, and may take ${maxDelayMs} ms. Raise the bitrate or the delay.`,
  });
}
