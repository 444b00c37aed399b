// Decides, inside a pass's transaction, what leaves and enters the queue of a session's channel.
import type { ListedObject } from '@bmsc/flute';
import { hasType, sentContent, type Change, type SessionRow } from '@bmsc/platform';
import type { FileTransmission } from '@bmsc/transmitter';
import type { BroadcastContext } from '../on-air/broadcast';
import type { FlowOptions } from '../on-air/flute-flow';
import { spooled } from '../on-air/spooled';
import type { SpooledObject } from './aired';
import { carouselOf } from './carousel';
import { describerOf } from './describer';
import type { Ledger } from './ledger';
import { ObjectLister } from './object-list';
import { isCounted } from './repetition';
import type { Pick, Queued } from './window';

/** `identity` is set when another sender may resume the transmission. */
export type Carried = Queued & SpooledObject & { transmission: FileTransmission; identity?: string };

export interface Plan {
  withdraw: string[];
  describe?: ListedObject[];
  enqueue: Carried[];
  dueMs: number;
  isDatacasting: boolean;
}

/** A segment is too short-lived to be resumed, and after a pause receivers cannot be expected to have kept anything. */
function identityOf(
  session: SessionRow,
  { file, toiFingerprint, round }: Pick & { toiFingerprint: string },
): string | undefined {
  if (!hasType(session, 'Files')) return undefined;
  return JSON.stringify([session.stateSinceMs, session.fec, file.toi, toiFingerprint, round]);
}

export class Planner {
  /** It is certain that nothing waits for room in the channel. */
  isDrained = false;
  private readonly lister = new ObjectLister();
  private orderRestored = false;
  /** When the last plan was made. The clock may also have been set back before the first. */
  private plannedMs = Infinity;
  private lastTurn = 0;

  constructor(private readonly context: BroadcastContext) {}

  get hasPicked(): boolean {
    return this.lastTurn > 0;
  }

  /** The transaction of the last plan has been committed. */
  committed(): void {
    this.orderRestored = true;
  }

  rolledBack(): void {
    this.lister.reset();
  }

  channelClosed(): void {
    this.lister.reset();
    this.orderRestored = false;
  }

  async plan(
    change: Change,
    session: SessionRow,
    ledger: Ledger,
    queued: Map<string, Queued>,
    flow: FlowOptions,
  ): Promise<Plan> {
    if (!this.orderRestored) await ledger.restoreOrder();
    if (change.nowMs < this.plannedMs) {
      await ledger.rewindTurns();
      this.lastTurn = Math.min(this.lastTurn, change.nowMs);
    }
    const carousel = carouselOf(session, change.nowMs);
    const describer = describerOf(session, flow, this.context.environment, change.nowMs);
    const { toiFingerprintOf, objectOf, deadlineOf } = describer;
    // A version's first round is not given up for a newer one, or a file that changes fast would never arrive.
    const isStale = ({ fileId, version, started, toiFingerprint, round }: Queued): boolean => {
      const file = ledger.row(fileId);
      if (file && file.version !== version && round === 0) return false;
      return (
        !file ||
        (!started &&
          (toiFingerprintOf(file) !== toiFingerprint || (isCounted(file, carousel) && round >= file.repetition)))
      );
    };
    const withdraw = [...queued].filter(([, transmission]) => isStale(transmission)).map(([id]) => id);
    const staying = [...queued].filter(([id]) => !withdraw.includes(id)).map(([, transmission]) => transmission);
    const { picks: chosen, dueMs, dropped = [], drained = false, isDatacasting = false } = await ledger.choose(staying);
    this.isDrained = drained;
    withdraw.push(
      ...[...queued].filter(([, { fileId, started }]) => !started && dropped.includes(fileId)).map(([id]) => id),
    );
    const picks = chosen.map((pick) => ({
      ...pick,
      toiFingerprint: toiFingerprintOf(pick.file),
      turn: (this.lastTurn = Math.max(change.nowMs, this.lastTurn + 0.001)),
    }));
    await ledger.number(flow, picks);
    await ledger.write();
    const describe = await this.lister.list(session, ledger, flow, describer);
    await ledger.write();
    const enqueue = picks.map((pick): Carried => {
      const { file, round, last, toiFingerprint, turn } = pick;
      const object = objectOf(file);
      const { hash } = sentContent(file);
      const source = spooled(this.context, hash);
      return {
        transmission: {
          id: String(turn),
          object,
          fec: session.fec,
          round,
          last,
          ...source,
          deadlineMs: deadlineOf(file),
        },
        fileId: file.id,
        version: file.version,
        url: file.url,
        modifiedMs: file.modifiedMs,
        round,
        toiFingerprint,
        leftBytes: object.transferLength,
        started: false,
        object,
        hash,
        identity: identityOf(session, pick),
      };
    });
    this.plannedMs = change.nowMs;
    return { withdraw, describe, enqueue, dueMs: Math.min(carousel.nextCycleMs, dueMs), isDatacasting };
  }
}
