// What the scheduler knows of a session and its bearer, and the times that follow for an object.
import { datacastingFor } from '../files/datacasting';
import type { DeliveryObject } from '../objects/object';
import { nextStartMs } from '../sessions/schedule';
import type { SessionConfig } from '../types/session';

export interface SendingTerms {
  config: SessionConfig;
  startMs: number;
  /** When the session went active. */
  stateSinceMs: number;
  wireKbps: number;
  maxPacketBytes: number;
  /** All packets of one round, with repair symbols and FDTs. Of an object without content, an estimate. */
  wireBytesOf: (object: DeliveryObject) => number;
  toiFingerprintOf: (object: DeliveryObject) => string;
}

/**
 * When receivers should have an object: at its own target time, or within the session's maximum delay. One that came
 * before the start, or between occurrences, could not have been sent earlier, so its delay counts from the next start.
 * Infinity for no such time.
 */
export function targetMsOf(
  { targetMs, modifiedMs }: Pick<DeliveryObject, 'targetMs' | 'modifiedMs'>,
  { config, startMs }: SendingTerms,
): number {
  if (targetMs !== null || modifiedMs === null || config.maxDelayMs === undefined) return targetMs ?? Infinity;
  return Math.max(modifiedMs, nextStartMs({ config, startMs }, modifiedMs)) + config.maxDelayMs;
}

/**
 * When an object that is sent over and over is due again; undefined if it waits for nothing but room. The periods of
 * Datacasting count from the session's start, as those of its schedule do, and scheduled cycles from its activation.
 */
export function nextRoundMs({ entry, turn }: DeliveryObject, terms: SendingTerms): number | undefined {
  const nextPeriod = (fromMs: number, seconds: number): number =>
    turn === null ? 0 : fromMs + (1 + Math.floor((turn - fromMs) / (seconds * 1000))) * seconds * 1000;
  if (entry?.updateIntervalSeconds !== undefined) {
    const { mode, intervalSeconds } = datacastingFor(entry.updateIntervalSeconds);
    return mode === 'back-to-back' ? undefined : nextPeriod(terms.startMs, intervalSeconds);
  }
  if (entry?.repetitionIntervalMs !== undefined) return turn === null ? 0 : turn + entry.repetitionIntervalMs;
  const { carousel } = terms.config;
  return carousel?.mode === 'scheduled' ? nextPeriod(terms.stateSinceMs, carousel.intervalSeconds) : undefined;
}
