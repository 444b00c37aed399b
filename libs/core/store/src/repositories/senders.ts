// What senders know of each other: which are running, and where one that has gone left each session.
import type { EntityManager } from 'typeorm';

/** An FDT instance is valid for 150 s more at the least, so receivers still hold their part of an object after this. */
const CHECKPOINT_SECONDS = 60;
/** Shorter than a lease, so that a dead sender has no share by the time its bearers are free. */
const RUNNING_SECONDS = 6;

/** A time in the future is from before the clock was set back. */
const seenWithin = (seconds: number): string =>
  `seen_at BETWEEN now() - interval '${seconds} s' AND clock_timestamp() + interval '1 s'`;

/** How far a transmission has come. */
export interface Checkpoint {
  /** All that its packets depend on. */
  of: string;
  sentBytes: number;
}

/** By session id. */
export type Checkpoints = Record<number, Checkpoint | undefined>;

export class SenderRepository {
  constructor(private readonly db: EntityManager) {}

  async deleteLongGone(): Promise<void> {
    await this.db.query(`DELETE FROM senders WHERE NOT ${seenWithin(CHECKPOINT_SECONDS)}`);
  }

  async markRunning(id: string, checkpoints: Checkpoints): Promise<void> {
    await this.db.query(
      'INSERT INTO senders VALUES ($1, now(), true, $2) ON CONFLICT (id) DO UPDATE SET seen_at = now(), checkpoints = $2',
      [id, JSON.stringify(checkpoints)],
    );
  }

  async markStopped(id: string, checkpoints: Checkpoints): Promise<void> {
    await this.db.query('UPDATE senders SET seen_at = now(), running = false, checkpoints = $2 WHERE id = $1', [
      id,
      JSON.stringify(checkpoints),
    ]);
  }

  async countRunningBeside(id: string): Promise<number> {
    const [{ others }] = await this.db.query<{ others: number }[]>(
      `SELECT count(*) AS others FROM senders WHERE id <> $1 AND running AND ${seenWithin(RUNNING_SECONDS)}`,
      [id],
    );
    return others;
  }

  /** Where another sender has just left a session. It is given out once. */
  async takeCheckpoint(id: string, sessionId: number): Promise<Checkpoint | undefined> {
    const [[row]] = await this.db.query<[{ checkpoint: Checkpoint }[], number]>(
      `UPDATE senders SET checkpoints = checkpoints - $2::text FROM (
         SELECT id, checkpoints -> $2::text AS checkpoint FROM senders
         WHERE id <> $1 AND checkpoints ? $2::text AND ${seenWithin(CHECKPOINT_SECONDS)}
         ORDER BY seen_at DESC LIMIT 1) AS last
       WHERE senders.id = last.id RETURNING checkpoint`,
      [id, String(sessionId)],
    );
    return row?.checkpoint;
  }
}
