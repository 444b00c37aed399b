// Notes what has gone on air, so that the unicast role can repair exactly that, and for how long.
import { repairOf } from '@bmsc/descriptions';
import type { ObjectDescription, Oti } from '@bmsc/flute';
import type { Environment } from '@bmsc/runtime';
import type { AiredFdt, Airing, UnitOfWork, RepairWindow, SessionRow } from '@bmsc/store';

/** The lease keeper renews the window of an object that is still being sent more often than this. */
const ON_AIR_MS = 15_000;

/** A transmission has started, if it has `oti`, and else has ended. `hash` is its object's name in the spool. */
export interface AiringEvent {
  object: ObjectDescription;
  hash: string;
  oti?: Oti;
  toiFingerprint: string | null;
}

/** Of the objects whose transmissions have started and not ended. */
export function openWindows(session: SessionRow, environment: Environment, tois: number[]): RepairWindow[] {
  const { enabled, windowSeconds } = repairOf(session, environment);
  const untilMs = Date.now() + windowSeconds * 1000 + ON_AIR_MS;
  return enabled ? tois.map((toi) => ({ sessionId: session.id, toi, untilMs })) : [];
}

/** `events` are those since the last call, in order. */
export async function recordAirings(
  { airings, nowMs }: UnitOfWork,
  environment: Environment,
  session: SessionRow,
  events: AiringEvent[],
  fdts: AiredFdt[],
): Promise<void> {
  const { enabled, windowSeconds } = repairOf(session, environment);
  if (!enabled) return;
  const started = new Map<number, Airing>();
  const ended = new Map<number, RepairWindow>();
  const untilMs = nowMs + windowSeconds * 1000;
  for (const { object, hash, oti, toiFingerprint } of events) {
    const earlier = started.get(object.toi);
    if (oti) started.set(object.toi, { ...object, hash, oti, toiFingerprint, untilMs: untilMs + ON_AIR_MS });
    else if (earlier) earlier.untilMs = untilMs;
    else ended.set(object.toi, { sessionId: session.id, toi: object.toi, untilMs });
  }
  await airings.setWindows([...ended.values()]);
  // A 5G session's receivers ask for byte ranges only, and its instances may list a thousand objects each.
  await airings.record(session.id, [...started.values()], session.config.mbs ? [] : fdts);
}
