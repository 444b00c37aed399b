// One file on air, and the way of each receiver to its outcome: complete, repaired, or not.
import { backOffMs, canRepair, type FollowedSession, GRACE_MS, repairFile, transmissionEndMs } from '@bmsc/client';
import { type AlcPacket, BlockLayout, esiBitsOf, type ReceivedObject } from '@bmsc/flute';
import { addHearers, hasHeard, type Hearers, noHearers, PacketLog } from './packet-log';
import { SimulatedFile } from './simulated-file';
import type { SimulatedReceiver } from './simulated-receiver';
import { emptyTally, type FileTally } from './tally';

/** A file that stays on air is looked at this often. */
const LOOK_MS = 1000;

interface Copy {
  file?: SimulatedFile;
  /** Of the file's last packet, when this copy was last found to fall short. */
  shortAtMs?: number;
  repairDueMs?: number;
  isAsking?: boolean;
}

/** What the files of an audience share. */
export interface Repairs {
  underWay: Set<Promise<void>>;
  signal: AbortSignal;
}

export class AiredFile {
  readonly tally: FileTally;
  readonly log: PacketLog;
  /** Those who have had a whole FDT instance that describes it, and those who have heard a close flag. */
  readonly described: Hearers;
  private readonly closed: Hearers;
  private closedAtMs = Infinity;
  /** The receivers without an outcome, by their place in the audience. */
  private readonly open: Map<number, Copy>;
  private layout: BlockLayout | undefined;
  private heardAtMs: number | undefined;
  private symbolsOnAir = 0;

  constructor(
    readonly object: ReceivedObject,
    readonly session: FollowedSession,
    private readonly receivers: SimulatedReceiver[],
    private readonly repairs: Repairs,
  ) {
    const { contentLocation, contentLength, transferLength } = object.file;
    this.tally = { fileUri: contentLocation, size: contentLength ?? transferLength ?? 0, ...emptyTally() };
    this.log = new PacketLog(receivers.length);
    this.described = noHearers(receivers.length);
    this.closed = noHearers(receivers.length);
    this.open = new Map(receivers.map((_, index) => [index, {}]));
  }

  get isSettled(): boolean {
    return this.open.size === 0;
  }

  onPacket({ payloadId, symbols, closeObject }: AlcPacket, hearers: Hearers, timeMs: number): void {
    const { oti } = this.object;
    if (!oti) return;
    const esis = 2 ** esiBitsOf(oti.scheme);
    const count = Math.ceil(symbols.length / oti.symbolSize);
    this.log.add(Math.floor(payloadId / esis), payloadId % esis, count, hearers);
    this.symbolsOnAir += count;
    this.heardAtMs = timeMs;
    if (closeObject) this.close(hearers, timeMs);
  }

  close(hearers: Hearers, timeMs: number): void {
    addHearers(this.closed, hearers);
    this.closedAtMs = Math.min(this.closedAtMs, timeMs);
  }

  /** Takes one step for each receiver, and yields after each so that the caller can pause. */
  *advance(nowMs: number): Generator<void> {
    for (const [index, copy] of this.open) {
      if (copy.isAsking) continue;
      if (this.receivers[index].hasLeft) this.open.delete(index);
      else this.step(index, copy, nowMs);
      yield;
    }
  }

  /** Gives every receiver the outcome that it has now. */
  *conclude(): Generator<void> {
    for (const [index, copy] of this.open) yield this.recordOutcome(index, copy);
  }

  private step(index: number, copy: Copy, nowMs: number): void {
    const { object, session, heardAtMs } = this;
    const receiver = this.receivers[index];
    const endMs = Math.min(
      transmissionEndMs({ heardAtMs, expiresMs: object.expiresMs }, session, receiver.settings.silenceSeconds),
      hasHeard(this.closed, index) ? this.closedAtMs + GRACE_MS : Infinity,
    );
    const file = this.fileOf(index, copy);
    const hasEnded = nowMs >= endMs;
    const isNews = copy.shortAtMs !== (heardAtMs ?? 0);
    const isQuiet = hasEnded || nowMs >= (heardAtMs ?? 0) + LOOK_MS || this.closedAtMs < Infinity;
    const isTime = isQuiet || (heardAtMs ?? 0) >= (copy.shortAtMs ?? 0) + LOOK_MS;
    if (file && isNews && isTime && this.symbolsOnAir >= this.layout!.totalSymbols) {
      if (file.isComplete()) return this.recordOutcome(index, copy);
      copy.shortAtMs = heardAtMs ?? 0;
    }
    if (!hasEnded) return void (copy.repairDueMs = undefined);
    const { fileRepair } = session.procedures;
    if (!file || !canRepair(object.file, fileRepair, receiver)) return this.recordOutcome(index, copy);
    copy.repairDueMs ??= endMs + (fileRepair ? backOffMs(fileRepair, receiver.random) : 0);
    if (nowMs >= copy.repairDueMs) this.repair(index, copy, file);
  }

  private repair(index: number, copy: Copy, file: SimulatedFile): void {
    const { underWay, signal } = this.repairs;
    const receiver = this.receivers[index];
    copy.isAsking = true;
    const repaired: Promise<void> = repairFile(file, this.session.procedures.fileRepair, receiver, signal).then(
      (fault) => {
        underWay.delete(repaired);
        if (fault && !signal.aborted)
          receiver.unicast.warn(`The repair of ${file.file.contentLocation} failed: ${fault}`);
        this.recordOutcome(index, copy);
      },
    );
    underWay.add(repaired);
  }

  /** Undefined for a receiver that does not know of the file, or how it is cut. */
  private fileOf(index: number, copy: Copy): SimulatedFile | undefined {
    const { oti, file } = this.object;
    if (!oti || !hasHeard(this.described, index)) return undefined;
    return (copy.file ??= new SimulatedFile(file, (this.layout ??= new BlockLayout(oti)), this.log, index));
  }

  private recordOutcome(index: number, copy: Copy): void {
    const receiver = this.receivers[index];
    if (!this.open.delete(index) || receiver.hasLeft) return;
    const outcome = this.fileOf(index, copy)?.outcome();
    this.tally[outcome ? (outcome.recovery ?? 'incomplete') : 'missed']++;
    this.tally.repairBytes += outcome?.repairBytes ?? 0;
    if (outcome) receiver.reports.add(this.session, this.object.file, outcome, Date.now());
  }
}
