// A file may be sent only once, so receivers get time to read of a Files session that starts as soon as it is announced.
import { hasType, type SessionRow } from '@bmsc/platform';
import { UNSENT_BUNDLES } from '../announcement/sach-broadcast';
import type { BroadcastContext } from '../on-air/broadcast';

const LOOK_AGAIN_MS = 250;
/** An announcement that never catches up must not hold the files back for ever. */
const MAX_WAIT_MS = 60_000;

export class AnnouncementLead {
  private readonly openedMs = performance.now();
  /** On the steady clock, once it is known. */
  private knownEndMs?: number;

  constructor(private readonly context: BroadcastContext) {}

  /** The time before which no file goes on air. Ask again then, since it may move. */
  async endMs(session: SessionRow): Promise<number> {
    const leadMs = this.context.environment.settings.announcementLeadMs;
    const isAnnouncedAhead = session.stateSinceMs - (session.announcedMs ?? 0) >= leadMs;
    if (leadMs === 0 || isAnnouncedAhead || !hasType(session, 'Files')) return 0;
    this.knownEndMs ??= await this.findEnd(session, leadMs);
    const leftMs = this.knownEndMs === undefined ? LOOK_AGAIN_MS : Math.ceil(this.knownEndMs - performance.now());
    return leftMs > 0 ? Date.now() + leftMs : 0;
  }

  /** The lead counts from when the announcement is on air, which is late if the api role or a sender was away. */
  private async findEnd({ id, serviceId }: SessionRow, leadMs: number): Promise<number | undefined> {
    const [{ hasBegun, isBehind }] = await this.context.store.db.query<{ hasBegun: boolean; isBehind: boolean }[]>(
      `SELECT EXISTS (SELECT FROM delivery_objects WHERE session_id = $1 AND toi IS NOT NULL) AS "hasBegun",
         EXISTS (SELECT FROM announcement_changes WHERE service_id = $2 UNION ALL ${UNSENT_BUNDLES}) AS "isBehind"`,
      [id, serviceId],
    );
    if (hasBegun) return 0;
    const nowMs = performance.now();
    return isBehind && nowMs < this.openedMs + MAX_WAIT_MS ? undefined : nowMs + leadMs;
  }
}
