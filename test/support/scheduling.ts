// Runs the scheduler against a model of a channel and of the store, on a clock of its own.
import {
  newObject,
  Scheduler,
  transition,
  type DeliveryObject,
  type Notice,
  type ObjectEvent,
  type QueuedRound,
  type RoundReport,
  type SendingTerms,
  type SessionConfig,
} from '@bmsc/model';

export const PACKET_BYTES = 1000;
/** So a packet takes 10 ms, which is one tick of the model. */
export const PACKET_MS = 10;
export const FDT_PACKETS = 5;
const BUILT_PACKETS = 40;
const PROGRESS_MS = 250;
export const START_MS = 1_800_000_000_000;

const dataPacketsOf = ({ content }: DeliveryObject) => Math.ceil((content?.size ?? 0) / PACKET_BYTES);

interface Carried {
  round: QueuedRound;
  fdtPacketsLeft: number;
  dataPacketsLeft: number;
  hasBegun: boolean;
}

export class ModelSession {
  nowMs = START_MS;
  readonly stored = new Map<number, DeliveryObject>();
  readonly notices: (Notice & { atMs: number })[] = [];
  /** The rounds whose last packet has left. */
  readonly sent: { round: QueuedRound; atMs: number }[] = [];
  readonly described: string[][] = [];
  readonly spare = { tois: Array.from({ length: 60_000 }, (_, at) => at + 1), areCutOff: false };
  readonly scheduler: Scheduler;
  interruptions = 0;
  /** Nothing is committed before this, as when another transaction holds the session. */
  lockedUntilMs = 0;
  terms: SendingTerms;
  private channel: Carried[] = [];
  private building?: Carried;
  /** The packets that are built, each with what is reported when it has left. */
  private readonly built: { id: string; reports: RoundReport[] }[] = [];
  private progressMs = 0;
  private planMs = 0;
  private lastPosition = 0;

  constructor(config: object = {}) {
    this.terms = {
      config: { type: 'Files', carousel: { mode: 'none' }, ...config } as SessionConfig,
      ...{ startMs: START_MS, stateSinceMs: START_MS, maxPacketBytes: PACKET_BYTES },
      wireKbps: (PACKET_BYTES * 8) / PACKET_MS,
      wireBytesOf: (object) => (FDT_PACKETS + dataPacketsOf(object)) * PACKET_BYTES,
      toiFingerprintOf: ({ version, location }) => `${version} ${location}`,
    };
    this.scheduler = new Scheduler(this.terms);
  }

  /** The names of the rounds that have been sent, with a full stop after a last one. */
  get order(): string {
    return this.sent.map(({ round }) => round.object.name + (round.last ? '.' : '')).join(' ');
  }

  find(name: string): DeliveryObject | undefined {
    return [...this.stored.values()].find((object) => object.name === name);
  }

  told<Name extends Notice['name']>(name: Name) {
    return this.notices.filter(
      (notice): notice is Extract<Notice, { name: Name }> & { atMs: number } => notice.name === name,
    );
  }

  configure(config: object): void {
    this.terms = { ...this.terms, config: { ...this.terms.config, ...config } };
    this.scheduler.setTerms(this.terms);
    this.planMs = 0;
  }

  /** A prepared file whose bytes take `airMs`, unless `facts` say otherwise. */
  add(name: string, airMs: number, facts: Partial<DeliveryObject> = {}): DeliveryObject {
    const position = ++this.lastPosition;
    const { targetMs, ...version } = this.versionOf(airMs, null);
    const object = newObject({ sessionId: 1, kind: 'pushed', name, url: name, location: name, position });
    return this.put({ ...object, id: position, status: 'prepared', version: 1, targetMs, ...version, ...facts });
  }

  /** A new version, as a PUT and its preparation bring it. */
  replace(name: string, airMs: number, targetMs: number | null = null): void {
    const { id } = this.find(name)!;
    this.apply(id, { type: 'arrived', version: this.versionOf(airMs, targetMs), position: ++this.lastPosition });
    this.apply(id, { type: 'prepared', encoded: null, fileBytes: 0, transmissionBytes: 0 });
  }

  apply(id: number, event: ObjectEvent): void {
    this.put(this.after(this.stored.get(id)!, event));
  }

  remove(name: string): void {
    const { id } = this.find(name)!;
    this.stored.delete(id);
    this.scheduler.update([], [id]);
    this.planMs = 0;
  }

  closeChannel(): void {
    this.channel = [];
    this.built.length = 0;
    this.scheduler.onChannelClosed();
    this.planMs = 0;
  }

  /** The air time that an object's first round still needs beside what is built, by the channel's own count. */
  unbuiltMs(object: DeliveryObject): number {
    const carried = this.channel.find(({ round }) => round.object.id === object.id);
    const isThrough = this.scheduler.rounds.some((round) => round.object.id === object.id) && !carried;
    return isThrough ? 0 : (FDT_PACKETS + (carried?.dataPacketsLeft ?? dataPacketsOf(object))) * PACKET_MS;
  }

  run(forMs: number): this {
    for (const endMs = this.nowMs + forMs; this.nowMs < endMs;) {
      if (this.nowMs >= this.planMs) this.plan();
      while (this.built.length < BUILT_PACKETS && this.channel.length > 0) this.build(this.channel[0]);
      this.nowMs += PACKET_MS;
      const packet = this.built.shift();
      for (const report of packet?.reports ?? []) this.report(packet!.id, report);
      if (this.nowMs >= this.lockedUntilMs && this.scheduler.objects.unwritten.length > 0) this.commit();
    }
    return this;
  }

  private versionOf(airMs: number, targetMs: number | null) {
    const content = { hash: '', md5: '', size: (airMs / PACKET_MS) * PACKET_BYTES };
    return { content, contentType: 'text/plain', modifiedMs: this.nowMs, targetMs };
  }

  private put(object: DeliveryObject): DeliveryObject {
    this.stored.set(object.id, object);
    this.scheduler.update([object], []);
    this.planMs = 0;
    return object;
  }

  private after(object: DeliveryObject, event: ObjectEvent): DeliveryObject {
    const { nowMs, terms } = this;
    const inCarousel = terms.config.carousel?.mode !== 'none';
    const {
      set,
      notices = [],
      goesLast,
    } = transition(object, event, { nowMs, sessionState: 'Session Active', inCarousel }) ?? {};
    for (const notice of notices) this.notices.push({ ...notice, atMs: nowMs });
    return { ...object, ...set, ...(goesLast && { position: ++this.lastPosition }) };
  }

  private commit(): void {
    const { events, committed } = this.scheduler.objects.toWrite();
    for (const { object, event } of events)
      this.stored.set(object.id, Object.assign(object, this.after(object, event)));
    committed();
  }

  private plan(): void {
    const { withdraw, describe, enqueue, prioritize = [], dueMs } = this.scheduler.plan(this.nowMs, this.spare);
    this.planMs = dueMs;
    if (describe) this.described.push(describe.map(({ object }) => object.name));
    this.channel = this.channel.filter(({ round }) => !withdraw.includes(round.id));
    for (const round of enqueue)
      this.channel.push({ round, fdtPacketsLeft: 0, dataPacketsLeft: dataPacketsOf(round.object), hasBegun: false });
    const placeOf = ({ round }: Carried) => (prioritize.includes(round.id) ? prioritize.indexOf(round.id) : 1e6);
    this.channel.sort((a, b) => placeOf(a) - placeOf(b));
  }

  private build(carried: Carried): void {
    const reports: RoundReport[] = carried.hasBegun ? [] : [{ type: 'started' }];
    if (this.building !== carried) {
      carried.fdtPacketsLeft = FDT_PACKETS;
      if (carried.hasBegun) this.interruptions++;
    }
    this.building = carried;
    carried.hasBegun = true;
    if (carried.fdtPacketsLeft > 0) carried.fdtPacketsLeft--;
    else carried.dataPacketsLeft--;
    if (carried.fdtPacketsLeft + carried.dataPacketsLeft === 0) {
      reports.push({ type: 'sent' });
      this.channel.shift();
    } else if (this.nowMs >= this.progressMs + PROGRESS_MS) {
      const totalBytes = dataPacketsOf(carried.round.object);
      reports.push({ type: 'progress', totalBytes, sentBytes: totalBytes - carried.dataPacketsLeft });
      this.progressMs = this.nowMs;
    }
    this.built.push({ id: carried.round.id, reports });
  }

  private report(id: string, report: RoundReport): void {
    const round = this.scheduler.onReport(id, report, this.nowMs);
    if (round && report.type === 'sent') this.sent.push({ round, atMs: this.nowMs });
    this.planMs = 0;
  }
}
