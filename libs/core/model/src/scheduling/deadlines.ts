// Finds the target times that can be met, earliest first, and the objects that must pass the queue to meet theirs.
import { DUE_ON_AIR, type DeliveryObject } from '../objects/object';
import { MAX_QUEUED, WINDOW_MS, type FluteChannelQueue, type QueuedRound } from './flute-channel-queue';
import type { Actions, WireSize } from './order';
import { compare } from './sorted-list';

/** An object passes when it would otherwise have less to spare. A shared bearer, for one, is slower than its rate. */
export const SPARE_MS = 1000;
const LOOK_AGAIN_MS = 100;

const REASONS = {
  unready: 'It is not fetched and prepared in time to be sent by its target time.',
  passed: 'Its target time has passed.',
  tooLong: 'At the bitrate of the session it cannot be sent by its target time.',
  crowded: 'Files with earlier target times take the time that it needs.',
};

/** An object whose first round has a target time and is not in the channel. */
export interface Due {
  object: DeliveryObject;
  targetMs: number;
  size: WireSize;
}

type Job = Due | QueuedRound;

const isQueued = (job: Job): job is QueuedRound => 'round' in job;

/** `due` is in the order of the target times. */
function byTarget(due: readonly Due[], queue: FluteChannelQueue): readonly Job[] {
  const queued = queue.rounds.filter(({ targetMs }) => targetMs < Infinity);
  if (queued.length === 0) return due;
  queued.sort((a, b) => compare(a.targetMs, b.targetMs));
  const jobs: Job[] = [];
  let next = 0;
  for (const one of due) {
    while (next < queued.length && queued[next].targetMs <= one.targetMs) jobs.push(queued[next++]);
    jobs.push(one);
  }
  return jobs.concat(queued.slice(next));
}

/** One look at a session's target times. `builtUntilMs` is the queue's forecast. */
export class Deadlines {
  private dueMs = Infinity;
  /** Those that can be met, in the order in which they would have to go. */
  private readonly feasible: Job[] = [];
  /** So many of them have to pass. */
  private urgent = 0;
  private readonly counted = new Set<QueuedRound>();
  private readonly misses: Parameters<Actions['foreseeMiss']>[] = [];
  /** When each round would end if nothing passed it. */
  private readonly endsMs = new Map<QueuedRound, number>();
  private readonly queueEndMs: number;
  /** The air time of the feasible ones, of those among them that are not queued, and of the hopeless ones. */
  private readonly airMs = { feasible: 0, unqueued: 0, hopeless: 0 };

  constructor(
    private readonly queue: FluteChannelQueue,
    private readonly nowMs: number,
    private readonly builtUntilMs: number,
  ) {
    let atMs = builtUntilMs;
    for (const round of queue.rounds) this.endsMs.set(round, (atMs += queue.airMs(round.unbuiltBytes)));
    this.queueEndMs = atMs;
  }

  /** Gives the time to look again. With `mayPass` false, it only tells of misses. */
  enforce(due: readonly Due[], actions: Actions, mayPass: boolean): number {
    for (const job of byTarget(due, this.queue)) {
      if (isQueued(job) || DUE_ON_AIR.includes(job.object.status)) this.admit(job);
      else this.watch(job);
    }
    for (const miss of this.misses) actions.foreseeMiss(...miss);
    if (mayPass && this.urgent > 0) this.pass(actions);
    return Math.max(this.dueMs, this.nowMs + LOOK_AGAIN_MS);
  }

  private watch({ object, targetMs, size }: Due): void {
    const isUnfetched = object.status === 'pending' || object.status === 'fetch failed';
    const readyMs = Math.max(this.nowMs, (isUnfetched && object.workDueMs) || 0);
    // A conversion or a compression may leave next to nothing of it.
    const { transcode, contentEncoding } = this.queue.terms.config;
    const latestMs = targetMs - (transcode || contentEncoding === 'gzip' ? 0 : this.queue.airMs(size.value));
    if (readyMs > latestMs) this.misses.push([object, readyMs - latestMs, REASONS.unready]);
    else this.dueMs = Math.min(this.dueMs, latestMs + 1);
  }

  private admit(job: Job): void {
    const { queue, airMs, nowMs } = this;
    const { object, targetMs } = job;
    if (isQueued(job) && this.counted.has(job)) return;
    if (targetMs < nowMs && object.missTold) return;
    // A version never passes an earlier one, which receivers would then take for the newer.
    const earlier = queue
      .roundsOf(object.id)
      .filter((it) => it.object.version < object.version && !this.counted.has(it));
    const ownMs = queue.airMs(isQueued(job) ? job.unbuiltBytes : job.size.value);
    const needsMs = earlier.reduce((sum, { unbuiltBytes }) => sum + queue.airMs(unbuiltBytes), ownMs);
    const endMs = needsMs === 0 ? nowMs : this.builtUntilMs + airMs.feasible + needsMs;
    if (endMs > targetMs) return this.giveUp(job, endMs, needsMs);
    if (needsMs === 0) return;

    airMs.feasible += needsMs;
    for (const round of earlier) this.counted.add(round);
    this.feasible.push(...earlier, job);
    if (isQueued(job)) this.counted.add(job);
    else airMs.unqueued += ownMs;
    const unhelpedMs = ((isQueued(job) && this.endsMs.get(job)) || this.queueEndMs) + airMs.unqueued;
    const slackMs = targetMs - SPARE_MS - unhelpedMs;
    if (slackMs < 0) this.urgent = this.feasible.length;
    else this.dueMs = Math.min(this.dueMs, nowMs + slackMs);
  }

  /** It keeps its place in the queue. A miss that is within the doubt of the forecast is told once it is certain. */
  private giveUp({ object, targetMs }: Job, endMs: number, needsMs: number): void {
    const { nowMs, airMs } = this;
    const lateMs = endMs + airMs.hopeless - targetMs;
    airMs.hopeless += needsMs;
    if (object.missTold) return;
    const isTooLong = nowMs + needsMs > targetMs;
    const reason = nowMs > targetMs ? REASONS.passed : isTooLong ? REASONS.tooLong : REASONS.crowded;
    if (isTooLong || endMs - targetMs > this.queue.builtAheadMs) this.misses.push([object, lateMs, reason]);
    else this.dueMs = Math.min(this.dueMs, targetMs - needsMs + 1);
  }

  /** A window of them at a time, as with any others. */
  private pass(actions: Actions): void {
    const first: QueuedRound[] = [];
    let aheadMs = 0;
    for (const job of this.feasible.slice(0, Math.min(this.urgent, MAX_QUEUED))) {
      if (aheadMs >= WINDOW_MS + this.queue.builtAheadMs) break;
      const round = isQueued(job) ? job : actions.enqueue(job.object, job.size.value);
      if (!round) continue;
      first.push(round);
      aheadMs += this.queue.airMs(round.unbuiltBytes);
    }
    actions.prioritize(first);
  }
}
