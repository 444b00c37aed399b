// When a representation's segments start and end: by a SegmentTimeline, or by one duration (ISO/IEC 23009-1 5.3.9.5).
import { children, type XmlElement } from '@bmsc/xml';
import { ManifestError, unsupported } from '../error';
import { whole } from './values';

/** Within this, milliseconds and segments can still be counted one by one in a double. */
const FARTHEST_MS = 1e15;

/** On the presentation's timeline. An open end is Infinity. */
export interface Span {
  startMs: number;
  endMs: number;
}

export interface Slot extends Span {
  /** Counts the representation's segments from 0. */
  index: number;
  number: bigint;
  time: bigint;
}

/** Segments of equal length that follow each other. */
interface Run {
  index: number;
  number: bigint;
  time: bigint;
  duration: bigint;
  count: number;
}

export class Timeline {
  private readonly runs: Run[] = [];
  private readonly timescale: number;
  private readonly offset: bigint;

  /** `info` is a SegmentTemplate or a SegmentList, with all that it inherits. */
  constructor(
    info: XmlElement,
    private readonly period: Span,
    maxCount = Infinity,
  ) {
    this.timescale = Number(whole(info, 'timescale') ?? 1n);
    if (this.timescale <= 0) throw new ManifestError(`${info.name}@timescale must be above 0`);
    this.offset = whole(info, 'presentationTimeOffset') ?? 0n;
    const first = whole(info, 'startNumber') ?? 1n;
    const last = whole(info, 'endNumber');
    const most = Math.min(maxCount, last === undefined ? Infinity : Number(last - first) + 1);
    const [timeline] = children(info, 'SegmentTimeline');
    const duration = whole(info, 'duration') ?? 0n;
    if (timeline) this.readEntries(children(timeline, 'S'), first, most);
    else if (duration > 0n) this.add({ index: 0, number: first, time: this.offset, duration, count: most });
    else throw new ManifestError(`${info.name} needs a duration or a SegmentTimeline`);
  }

  /** The end of the last segment. */
  get endMs(): number {
    const run = this.runs.at(-1);
    if (!run) return this.period.startMs;
    return run.count === Infinity ? Infinity : this.slot(run, run.count - 1).endMs;
  }

  get longestMs(): number {
    return this.runs.reduce((most, { duration }) => Math.max(most, this.lengthMs(duration)), 0);
  }

  /** Those that end after `afterMs`. There may be no last one. */
  *slots(afterMs: number): Generator<Slot> {
    const fromMs = Math.max(afterMs, this.period.startMs);
    for (const run of this.runs) {
      const before = Math.floor((fromMs - this.msOf(run.time)) / this.lengthMs(run.duration));
      for (let at = Math.max(0, before - 1); at < run.count; at++) {
        const slot = this.slot(run, at);
        if (slot.endMs > fromMs) yield slot;
      }
    }
  }

  private readEntries(entries: XmlElement[], first: bigint, most: number): void {
    let next = { index: 0, number: first, time: 0n };
    for (const [at, entry] of entries.entries()) {
      if ((whole(entry, 'k') ?? 1n) !== 1n) throw unsupported('a segment sequence (S@k)');
      const duration = whole(entry, 'd');
      if (!duration || duration < 0n) throw new ManifestError('S@d must be above 0');
      const time = whole(entry, 't') ?? next.time;
      const number = whole(entry, 'n') ?? next.number;
      const repeats = Number(whole(entry, 'r') ?? 0n);
      const until = repeats < 0 && entries[at + 1] ? whole(entries[at + 1], 't') : undefined;
      const open = until === undefined ? Infinity : Math.ceil(Number(until - time) / Number(duration));
      const count = Math.min(repeats < 0 ? open : repeats + 1, most - next.index);
      this.add({ index: next.index, number, time, duration, count });
      if (count === Infinity) return;
      next = { index: next.index + count, number: number + BigInt(count), time: time + duration * BigInt(count) };
    }
  }

  /** No segment starts in the last millisecond of its period, which is rounding, or after it. */
  private add(run: Run): void {
    const fitting = Math.ceil((this.period.endMs - 1 - this.msOf(run.time)) / this.lengthMs(run.duration));
    const count = Math.min(run.count, fitting);
    if (count <= 0) return;
    if (count > 1 && this.lengthMs(run.duration) < 1) throw unsupported('a segment duration below 1 ms');
    if (Math.max(this.period.startMs, Math.abs(this.msOf(run.time))) > FARTHEST_MS) {
      throw new ManifestError('its segments start more than 30,000 years from the start of the presentation');
    }
    this.runs.push({ ...run, count });
  }

  private slot({ index, number, time: first, duration }: Run, at: number): Slot {
    const time = first + duration * BigInt(at);
    const endMs = Math.min(Math.round(this.msOf(time + duration)), this.period.endMs);
    return { index: index + at, number: number + BigInt(at), time, startMs: Math.round(this.msOf(time)), endMs };
  }

  private lengthMs(ticks: bigint): number {
    return (Number(ticks) * 1000) / this.timescale;
  }

  private msOf(time: bigint): number {
    return this.period.startMs + this.lengthMs(time - this.offset);
  }
}
