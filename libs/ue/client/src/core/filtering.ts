// Leaves out the sessions whose filters this receiver does not pass, by its cell, its groups and the time.
import type { Filter, LocationLogic, LocationRule, ReceivedService, ReceivedSession } from '@bmsc/announcement';
import { LRUCache } from 'lru-cache';

/** `cell` is the `cellID` of a filter. */
export interface Whereabouts {
  cell?: string;
  groups: string[];
  serviceAreas?: number[];
}

export interface AdmittedSession extends ReceivedSession {
  /** When its filter closes. */
  accessUntilSeconds?: number;
  /** It is broadcast in other service areas or networks only, or an alternative to it is taken. */
  isElsewhere?: boolean;
}

/** Beyond this the oldest is forgotten, and its duration starts anew. */
const MAX_REMEMBERED = 10_000;
/** Each verdict is the time until which the receiver passes. */
const FAILS = -Infinity;

// An announcement can hold more verdicts than a call takes arguments.
const anyOf = (verdicts: number[]): number => verdicts.reduce((a, b) => Math.max(a, b), FAILS);
const allOf = (verdicts: number[]): number => verdicts.reduce((a, b) => Math.min(a, b), Infinity);

export class Filtering {
  /** The next time at which a verdict of the last `apply` may change. */
  nextChangeSeconds = Infinity;
  /** When the receiver first passed each rule that has a duration. */
  private readonly since = new LRUCache<string, number>({ maxSize: MAX_REMEMBERED, sizeCalculation: () => 1 });
  private nowSeconds = 0;

  constructor(private readonly receiver: Whereabouts) {}

  /** A service of which no session is left is not listed at all. */
  apply(services: ReceivedService[], nowSeconds: number): ReceivedService[] {
    this.nowSeconds = nowSeconds;
    this.nextChangeSeconds = Infinity;
    return services.flatMap((service) => this.admit(service) ?? []);
  }

  private admit(service: ReceivedService): ReceivedService | undefined {
    const { schedule, serviceId, filters = [] } = service;
    if (!schedule?.sessions.some(({ filterIds }) => filterIds)) return service;
    const judged = new Map<string, number>();
    const byId = new Map(filters.toReversed().map((filter) => [filter.id, filter]));
    // A filter that is named and not at hand lets nobody pass.
    const verdictOf = (id: string): number => {
      const verdict = judged.get(id) ?? this.judge(serviceId, byId.get(id));
      judged.set(id, verdict);
      return verdict;
    };
    const verdicts = schedule.sessions.map((entry) => ({
      entry,
      until: anyOf(entry.filterIds?.map(verdictOf) ?? [Infinity]),
    }));
    const sessions = service.sessions.flatMap((session): AdmittedSession[] => {
      const own = verdicts.filter(({ entry }) => (entry.sdpUri ?? session.sdpUri) === session.sdpUri);
      const until = own.length > 0 ? anyOf(own.map((verdict) => verdict.until)) : Infinity;
      return until === FAILS ? [] : [until === Infinity ? session : { ...session, accessUntilSeconds: until }];
    });
    if (sessions.length === 0) return undefined;
    const passed = verdicts.flatMap(({ entry, until }) => (until === FAILS ? [] : entry));
    return { ...service, sessions, schedule: { ...schedule, sessions: passed } };
  }

  private judge(serviceId: string, filter: Filter | undefined): number {
    if (!filter || filter.groups?.some((group) => this.receiver.groups.includes(group)) === false) return FAILS;
    return filter.location ? this.judgeLocation(`${serviceId} ${filter.id}`, filter.location) : Infinity;
  }

  private judgeLocation(key: string, location: LocationRule | LocationLogic): number {
    if (!('operation' in location)) return this.judgeRule(key, location);
    const verdicts = location.operands.map((operand, index) => this.judgeLocation(`${key} ${index}`, operand));
    if (location.operation !== 'NOT') return location.operation === 'AND' ? allOf(verdicts) : anyOf(verdicts);
    // It negates the last operand. One before it must hold.
    return verdicts.pop() === FAILS ? allOf(verdicts) : FAILS;
  }

  private judgeRule(
    key: string,
    { cells, startSeconds = 0, stopSeconds = Infinity, durationSeconds }: LocationRule,
  ): number {
    const { nowSeconds, since } = this;
    if (cells && !cells.includes(this.receiver.cell ?? '')) return FAILS;
    const hasBegun = nowSeconds >= startSeconds;
    if (hasBegun && durationSeconds !== undefined && !since.has(key)) since.set(key, nowSeconds);
    const until = Math.min(stopSeconds, (since.peek(key) ?? Infinity) + (durationSeconds ?? Infinity));
    const next = hasBegun ? until : startSeconds;
    if (next > nowSeconds) this.nextChangeSeconds = Math.min(this.nextChangeSeconds, next);
    return hasBegun && nowSeconds < until ? until : FAILS;
  }
}
