// Sends a session's schedule and procedure description inside it, for receivers that have left the SACH (TS 26.346 L.2.8).
import { hash } from 'node:crypto';
import type { SessionRow } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';
import type { FluteChannelFeeder } from './flute-channel-feeder';
import { inBandObjects, type InBandObject } from './in-band-objects';

/** Receivers have only just read the announcement when a session begins. */
const FIRST_AFTER_MS = 5000;
const PERIOD_MS = 10_000;
/** In its own air times: a repetition takes a hundredth of the bearer at most, and a stream of changes a twentieth. */
const SPACING = { repeated: 100, changed: 20 };
/** The copies of its FDT instance, and the least repair. */
const OVERHEAD_BYTES = 6000;
/** A change passes a queue that is longer than this. */
const MAX_WAIT_MS = 5000;

/** Times are on the steady clock. */
interface Carried extends InBandObject {
  isChanged: boolean;
  /** When it was last queued, or first seen. */
  sinceMs: number;
  queued?: { feeder: FluteChannelFeeder; toi: number; text: string };
}

export class InBandFragments {
  /** By location. Undefined until the announcement has been read: receivers have what that holds. */
  private carried?: Map<string, Carried>;
  private stopWatching?: () => void;

  /** `onNews` is called when the announcement has changed. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly onNews: () => void,
  ) {}

  /** Gives the time until it is next due. `queuedMs` is the air time of what the channel has. */
  sendDue(session: SessionRow, feeder: FluteChannelFeeder, queuedMs: number): number {
    this.stopWatching ??= this.watch(session);
    const waitsMs = [...(this.carried?.values() ?? [])].map((carried) => {
      if (waitMsOf(carried, session, feeder) <= 0) send(carried, session, feeder, queuedMs);
      // It is still due only when it has found no TOI.
      return Math.max(waitMsOf(carried, session, feeder), 100);
    });
    return Math.ceil(Math.min(...waitsMs));
  }

  stop(): void {
    this.stopWatching?.();
  }

  private watch({ id, serviceId }: SessionRow): () => void {
    return this.context.fragments.follow(serviceId, (announced) => {
      const before = this.carried;
      const objects = inBandObjects(announced, id, [...(before?.values() ?? [])]);
      if (objects.length === 0 && !before) return;
      this.carried = new Map();
      for (const object of objects) {
        const known = before?.get(object.location);
        const isChanged = before !== undefined && (known?.isChanged === true || known?.text !== object.text);
        this.carried.set(object.location, { sinceMs: performance.now(), ...known, ...object, isChanged });
      }
      this.onNews();
    });
  }
}

function waitMsOf(carried: Carried, { config, stopMs }: SessionRow, { flow }: FluteChannelFeeder): number {
  const { text, isChanged, isSchedule, queued, sinceMs } = carried;
  // The receivers of 5G-MAG have no use for a schedule, and annex L does not hold for 5G.
  const isRepeated = config.profile !== '5g-mag' && !config.mbs;
  if (!isRepeated && (isSchedule || !isChanged)) return Infinity;
  const airMs = ((text.length + OVERHEAD_BYTES) * 8) / Number(flow.options.wireRateKbps);
  const agoMs = performance.now() - sinceMs;
  if (queued) return (isChanged ? airMs * SPACING.changed : Math.max(PERIOD_MS, airMs * SPACING.repeated)) - agoMs;
  if (isChanged && !isSchedule) return 0;
  const halfwayMs = ((stopMs ?? Infinity) - Date.now() + agoMs) / 2;
  return Math.max(Math.min(FIRST_AFTER_MS, halfwayMs), airMs * SPACING.changed) - agoMs;
}

/** An unchanged object keeps its TOI for as long as its flow is open. */
function send(carried: Carried, { fec }: SessionRow, feeder: FluteChannelFeeder, queuedMs: number): void {
  const { location, contentType, text, queued, isChanged } = carried;
  const { reserve, flow } = feeder;
  const toi = queued?.feeder === feeder && queued.text === text ? queued.toi : reserve.hold(location);
  if (toi === undefined) return;
  const bytes = Buffer.from(text);
  const object = {
    toi,
    contentLocation: location,
    contentType,
    contentLength: bytes.length,
    transferLength: bytes.length,
    contentMd5: hash('md5', bytes, 'base64'),
  };
  const id = `fragment ${toi}`;
  if (queued?.feeder === feeder) flow.channel.withdraw(`fragment ${queued.toi}`);
  flow.channel.enqueue({ id, object, fec, round: 0, last: false, bytes });
  if (isChanged && queuedMs > MAX_WAIT_MS) flow.channel.prioritize([id]);
  Object.assign(carried, { isChanged: false, sinceMs: performance.now(), queued: { feeder, toi, text } });
}
