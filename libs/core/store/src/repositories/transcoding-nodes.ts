// What the transcoding nodes publish of themselves (TMB2 8.18.3.2.2), by the database's clock.
import type { EntityManager } from 'typeorm';

/** A node counts for this long after its last heartbeat. */
const ALIVE_SECONDS = 8;
const FORGOTTEN_SECONDS = 60;

export interface TranscodingNodeFacts {
  id: string;
  role: 'ingest' | 'transcode';
  /** Where senders reach it, and what they say first. Without a port it takes no streams. */
  host: string;
  port: number | null;
  token: string;
  /** Both are null until it has asked its ffmpeg. */
  version: string | null;
  capabilities: string[] | null;
  load: Record<'file' | 'stream', { running: number; limit: number }>;
}

export class TranscodingNodeRepository {
  constructor(private readonly db: EntityManager) {}

  /** Those with the fewest streams come first. */
  live(): Promise<TranscodingNodeFacts[]> {
    return this.db.query(
      `SELECT id, role, host, port, token, version, capabilities, load FROM transcoding_nodes
       WHERE abs(extract(epoch FROM clock_timestamp() - seen_at)) < ${ALIVE_SECONDS} ORDER BY load #> '{stream,running}', id`,
    );
  }

  async publish(node: TranscodingNodeFacts): Promise<void> {
    await this.db.query(
      `INSERT INTO transcoding_nodes VALUES ($1, $2, $3, $4, $5, $6, $7, $8, now())
       ON CONFLICT (id) DO UPDATE SET port = $4, version = $6, capabilities = $7, load = $8, seen_at = now()`,
      [node.id, node.role, node.host, node.port, node.token, node.version, node.capabilities, node.load],
    );
  }

  async withdraw(id: string): Promise<void> {
    await this.db.query('DELETE FROM transcoding_nodes WHERE id = $1', [id]);
  }

  /** Forgets the nodes that have long been silent, and gives the ids of the others. */
  async prune(): Promise<string[]> {
    await this.db.query(`DELETE FROM transcoding_nodes WHERE seen_at < now() - interval '${FORGOTTEN_SECONDS} s'`);
    return (await this.db.query<{ id: string }[]>('SELECT id FROM transcoding_nodes')).map(({ id }) => id);
  }
}
