// Decides which notifications a relay's reports deserve (TS 26.348 table 5.5-1): one for each episode of a trouble.
import type { EventFacts, EventName, Field } from '@bmsc/model';
import type { Traffic } from '@bmsc/packets';

/** A trouble that has not shown for this long is over. */
const EPISODE_GAP_MS = 30_000;
/** A source that can wait may begin with a burst. It is too fast when it is still held back after so many reports. */
const HELD_REPORTS = 5;

export type Warning = { [Name in EventName]: { name: Name; keys: EventFacts[Name] } }[EventName];

export class Warnings {
  /** Not written yet. */
  readonly pending: Warning[] = [];
  private readonly seenMs = new Map<string, number>();
  private heldReports = 0;
  private lastDataMs: number | undefined;

  constructor(
    private readonly noDataMs: number,
    nowMs: number,
  ) {
    this.lastDataMs = nowMs;
  }

  traffic({ kbps, dropped, heldBack, fault }: Traffic, nowMs: number): void {
    this.lastDataMs = nowMs;
    this.heldReports = heldBack ? this.heldReports + 1 : 0;
    if (dropped > 0 || this.heldReports >= HELD_REPORTS) {
      const keys = { incomingKbps: Math.round(kbps) };
      this.raise('rate', { name: 'incoming-bitrate-exceed-session-capacity', keys }, nowMs);
    }
    if (fault) this.misconfigured('packet', [], `${fault} Such packets are dropped.`, nowMs);
  }

  misconfigured(trouble: string, fields: Field[], reason: string, nowMs: number): void {
    this.raise(trouble, { name: 'session-badly-configured', keys: { fields, reason } }, nowMs);
  }

  /** Gives the time at which to look again. */
  watchForSilence(startMs: number, nowMs: number): number {
    if (this.lastDataMs === undefined) return Infinity;
    const silentAtMs = Math.max(this.lastDataMs, startMs) + this.noDataMs;
    if (nowMs < silentAtMs) return silentAtMs;
    this.lastDataMs = undefined;
    this.pending.push({ name: 'no-incoming-data', keys: {} });
    return Infinity;
  }

  raise(trouble: string, warning: Warning, nowMs: number): void {
    if (nowMs - (this.seenMs.get(trouble) ?? -Infinity) > EPISODE_GAP_MS) this.pending.push(warning);
    this.seenMs.set(trouble, nowMs);
  }
}
