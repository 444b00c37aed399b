// The repair of one file of the client: waiting for the end of its transmission, backing off, and asking.
import { describeShortfall, type FdtFile, type Oti, type ReceivedObject } from '@bmsc/flute';
import { backOffMs, type Receiver } from '../procedures/receiver';
import { type FollowedSession, GRACE_MS } from '../procedures/sessions';
import { canRepair, repairFile } from './repair-file';
import type { Repairable } from './repairable';
import { transmissionEndMs } from './transmission-end';

export class FileRepair {
  /** Its outcome has been noted for the reports. */
  isSettled = false;
  private state: 'receiving' | 'deferred' | 'asking' | 'over' = 'receiving';
  /** Of the object's last packet, when its transmission was taken to have ended. */
  private endedAtMs: number | undefined;
  private dueMs = Infinity;
  /** What `dueMs` was drawn from. */
  private timing = '';
  /** When its bearer was last seen inactive. */
  private pausedAtMs = -Infinity;
  private target: ObjectTarget | undefined;
  private readonly abort = new AbortController();

  constructor(
    private readonly object: ReceivedObject,
    readonly session: FollowedSession,
    private readonly receiver: Receiver,
    private readonly onFailure: (reason: string) => void,
  ) {}

  get repairBytes(): number {
    return this.target?.repairBytes ?? 0;
  }

  /** The same for all versions of a file in a session. */
  get fileKey(): string {
    return `${this.session.name} ${this.object.file.contentLocation}`;
  }

  get isPending(): boolean {
    return this.state === 'asking' || (this.state !== 'over' && this.isPossible);
  }

  get isDeferred(): boolean {
    return this.state === 'deferred';
  }

  get isAsking(): boolean {
    return this.state === 'asking';
  }

  private get isPossible(): boolean {
    return canRepair(this.object.file, this.session.procedures.fileRepair, this.receiver);
  }

  private get announcedTiming(): string {
    const { fileRepair } = this.session.procedures;
    return `${fileRepair?.offsetSeconds} ${fileRepair?.randomPeriodSeconds} ${this.session.describedStopSeconds}`;
  }

  /** The transmission has ended. False if no repair will come. */
  begin(nowMs: number): boolean {
    if (this.state === 'receiving' && this.isPossible) {
      this.state = 'deferred';
      this.endedAtMs = this.object.heardAtMs;
      this.backOff(nowMs);
    }
    return this.isPending;
  }

  advance(nowMs: number, mayAsk: boolean): void {
    const { object, session } = this;
    // A carousel has brought the file again, and may yet complete it.
    const isBack = (object.heardAtMs ?? 0) > (this.endedAtMs ?? 0) + GRACE_MS && nowMs < session.stopMs;
    if (isBack && this.state !== 'asking') this.state = 'receiving';
    // What a pause has cut off comes again, and a whole audience must not fetch it meanwhile.
    if (session.isInactive && nowMs < session.stopMs) this.pausedAtMs = nowMs;
    const { silenceSeconds } = this.receiver.settings;
    const resumedMs = Math.min(this.pausedAtMs + silenceSeconds * 1000 + GRACE_MS, session.stopMs);
    if (nowMs >= Math.max(resumedMs, transmissionEndMs(object, session, silenceSeconds))) this.begin(nowMs);
    // New times in the procedures or the SDP reset a running timer (TS 26.346 9.3.4.4).
    if (this.state === 'deferred' && this.timing !== this.announcedTiming) this.backOff(nowMs);
    if (this.state === 'deferred' && nowMs >= this.dueMs && mayAsk) void this.ask();
  }

  cancel(): void {
    this.abort.abort();
  }

  private backOff(nowMs: number): void {
    const { fileRepair } = this.session.procedures;
    this.timing = this.announcedTiming;
    this.dueMs = nowMs + (fileRepair ? backOffMs(fileRepair, this.receiver.random) : 0);
  }

  private async ask(): Promise<void> {
    const { object, receiver } = this;
    const { signal } = this.abort;
    this.state = 'asking';
    this.target ??= object.oti && new ObjectTarget(object, object.oti);
    const fault = this.target
      ? await repairFile(this.target, this.session.procedures.fileRepair, receiver, signal, this.session)
      : 'there is no way to name its symbols';
    // A file that is whole stays pending until its check is done.
    if (fault === undefined || signal.aborted) return;
    this.state = 'over';
    this.endedAtMs = object.heardAtMs;
    this.onFailure(`${describeShortfall(object)}, and repair failed: ${fault}`);
  }
}

class ObjectTarget implements Repairable {
  repairBytes = 0;

  constructor(
    private readonly object: ReceivedObject,
    readonly oti: Oti,
  ) {}

  get file(): FdtFile {
    return this.object.file;
  }

  unfinishedBlocks(): ReturnType<Repairable['unfinishedBlocks']> {
    return this.object.missingSymbols().map(({ sbn, sourceSymbols, esiRanges }) => ({
      sbn,
      held: () => {
        const isLost = new Uint8Array(sourceSymbols);
        for (const [first, last] of esiRanges) isLost.fill(1, first, last + 1);
        return [...isLost.keys()].filter((esi) => !isLost[esi]).concat(this.object.repairEsis(sbn));
      },
    }));
  }

  addSymbols(sbn: number, esi: number, symbols: Uint8Array): void {
    this.object.addSymbols(sbn, esi, symbols);
  }
}
