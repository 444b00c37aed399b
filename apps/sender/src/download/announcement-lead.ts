// A file may be sent only once, so receivers get time to read of a Files session that starts as soon as it is announced.
import { hasType, type SessionRow } from '@bmsc/store';
import type { BroadcastContext } from '../leases/broadcast';

/** An announcement that never catches up must not hold the files back for ever. */
const MAX_WAIT_MS = 60_000;

export class AnnouncementLead {
  /** On the steady clock. It counts from when the announcement is on air, which is late if a role was away. */
  private endMs?: number;
  private stopWatching?: () => void;

  /** `onMoved` is called when the end has come nearer. */
  constructor(
    private readonly context: BroadcastContext,
    private readonly onMoved: () => void,
  ) {}

  /** For how long no file goes on air yet. `hasBegun` says whether one has before. */
  leftMs(session: SessionRow, hasBegun: () => boolean): number {
    const leadMs = this.context.environment.settings.announcementLeadMs;
    const isAnnouncedAhead = session.stateSinceMs - (session.announcedMs ?? 0) >= leadMs;
    if (leadMs === 0 || isAnnouncedAhead || !hasType(session, 'Files')) return 0;
    this.endMs ??= hasBegun() ? 0 : this.watch(session, leadMs);
    return Math.max(0, Math.ceil(this.endMs - performance.now()));
  }

  stop(): void {
    this.stopWatching?.();
  }

  private watch({ serviceId }: SessionRow, leadMs: number): number {
    const latestMs = performance.now() + MAX_WAIT_MS + leadMs;
    this.stopWatching = this.context.announcements.whenOnAir(serviceId, () => {
      this.endMs = Math.min(latestMs, performance.now() + leadMs);
      this.onMoved();
    });
    return latestMs;
  }
}
