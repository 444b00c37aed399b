// What senders know of each other: how many are running, and where one that has gone left each session.
import type { Store } from '@bmsc/platform';

/** An FDT instance is valid for 150 s more at the least, so receivers still hold their part of an object after this. */
const CHECKPOINT_SECONDS = 60;
const BEAT_MS = 900;
/** Shorter than a lease, so that a dead sender has no share by the time its bearers are free. */
const RUNNING_SECONDS = 6;

/** A time in the future is from before the clock was set back. */
const seenWithin = (seconds: number): string =>
  `seen_at BETWEEN now() - interval '${seconds} s' AND clock_timestamp() + interval '1 s'`;

/** How far the transmission on air has come. */
export interface Checkpoint {
  /** All that its packets depend on. */
  of: string;
  sentBytes: number;
}

/** By session id. */
export type Checkpoints = Record<number, Checkpoint | undefined>;

export class Roster {
  private beatMs = -Infinity;

  constructor(
    private readonly store: Store,
    readonly id: string,
  ) {}

  async join(): Promise<void> {
    await this.store.db.query(`DELETE FROM senders WHERE NOT ${seenWithin(CHECKPOINT_SECONDS)}`);
    await this.beat(() => ({}));
  }

  /** Says that this sender still runs. */
  async beat(checkpoints: () => Checkpoints): Promise<void> {
    if (performance.now() - this.beatMs < BEAT_MS) return;
    await this.store.db.query(
      'INSERT INTO senders VALUES ($1, now(), true, $2) ON CONFLICT (id) DO UPDATE SET seen_at = now(), checkpoints = $2',
      [this.id, JSON.stringify(checkpoints())],
    );
    this.beatMs = performance.now();
  }

  /** The senders that run, with this one. */
  async count(): Promise<number> {
    const [{ others }] = await this.store.db.query<{ others: number }[]>(
      `SELECT count(*) AS others FROM senders WHERE id <> $1 AND running AND ${seenWithin(RUNNING_SECONDS)}`,
      [this.id],
    );
    return 1 + others;
  }

  async leave(checkpoints: Checkpoints): Promise<void> {
    await this.store.db.query('UPDATE senders SET seen_at = now(), running = false, checkpoints = $2 WHERE id = $1', [
      this.id,
      JSON.stringify(checkpoints),
    ]);
  }

  /** Where another sender has just left a session. It is given out once. */
  async takeCheckpoint(sessionId: number): Promise<Checkpoint | undefined> {
    const [[row]] = await this.store.db.query<[{ checkpoint: Checkpoint }[], number]>(
      `UPDATE senders SET checkpoints = checkpoints - $2::text FROM (
         SELECT id, checkpoints -> $2::text AS checkpoint FROM senders
         WHERE id <> $1 AND checkpoints ? $2::text AND ${seenWithin(CHECKPOINT_SECONDS)}
         ORDER BY seen_at DESC LIMIT 1) AS last
       WHERE senders.id = last.id RETURNING checkpoint`,
      [this.id, String(sessionId)],
    );
    return row?.checkpoint;
  }
}
