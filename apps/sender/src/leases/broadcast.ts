// One thing on air, as the lease keeper drives it.
import type { CloseMode, Transmitter } from '@bmsc/download';
import type { Relays } from '@bmsc/packets';
import type { Environment, Log } from '@bmsc/runtime';
import type { Spool } from '@bmsc/spool';
import type { Checkpoint, RepairWindow, SessionRow, Store } from '@bmsc/store';
import type { AnnouncementWatch } from '../sach/announcement-watch';
import type { FragmentWatch } from '../sach/fragment-watch';
import type { Probe } from '../telemetry/probe';
import type { SenderRegistry } from './sender-registry';
import type { SessionAccess } from './session-access';

export interface Broadcast {
  /** From where another sender could go on. */
  readonly checkpoint?: Checkpoint;
  /** Of the delivery objects that it knows. */
  readonly revision?: number;
  /** Of the objects that it is sending, as they should be from now. */
  readonly repairWindows?: RepairWindow[];
  /** Its rows have changed. */
  wake(): void;
  /** Nothing may leave after this `monotonicMs()`, unless it is extended. */
  sendUntil(timeMs: number): void;
  close(mode: Exclude<CloseMode, 'drain'>): Promise<void>;
}

export interface BroadcastContext {
  store: Store;
  access: SessionAccess;
  registry: SenderRegistry;
  announcements: AnnouncementWatch;
  fragments: FragmentWatch;
  spool: Spool;
  environment: Environment;
  log: Log;
  transmitter: Transmitter;
  relays: Relays;
  probe: Probe;
  /** Resolves when an earlier broadcast has sent the last packet of that flow. */
  flowIsFree(key: string): Promise<void>;
  /** Announces that a flow is busy until `closed` resolves. */
  closingFlow(key: string, closed: Promise<void>): void;
}

/** The time for a session's schedule. A clock that is set back does not take an active session to before its start. */
export function timeOf({ state, stateSinceMs }: SessionRow): number {
  return Math.max(Date.now(), state === 'Session Active' ? stateSinceMs : 0);
}

/** A session that is paused, or left to unicast, will go on: it falls silent at once, with no close-session flag. */
export async function closeModeOf(
  { store }: BroadcastContext,
  id: number,
  mode: 'end' | 'silent',
): Promise<'end' | 'silent'> {
  const session = mode === 'end' ? await store.sessions.find(id).catch(() => null) : null;
  if (!session || (session.stopMs ?? Infinity) <= Date.now()) return mode;
  // The session may have been switched on again since its lease was given up.
  const isOnDemand = session.state === 'Session Active' && typeof session.switchedMs === 'number';
  return session.state === 'Session Announced' || isOnDemand ? 'silent' : mode;
}
