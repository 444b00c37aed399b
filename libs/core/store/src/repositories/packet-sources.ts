// What ingest and the senders learn of the sources of packet sessions.
import { IsNull, Not, type EntityManager } from 'typeorm';
import { SessionRow } from '../entities';

const UNDESCRIBED = `port_count IS NOT NULL AND ingest_port IS NULL AND state IN ('Session Idle', 'Session Announced')
  AND (awaits_source OR state = 'Session Announced' AND source_sdp IS NULL)`;

export const WHILE_UNDESCRIBED = `SELECT FROM sessions WHERE ${UNDESCRIBED}`;

type SessionVersion = Pick<SessionRow, 'id' | 'version'>;

export class PacketSourceRepository {
  constructor(private readonly db: EntityManager) {}

  /** The sessions that are not yet on air, and whose source has still to give its SDP. */
  undescribed(): Promise<SessionRow[]> {
    return this.db.createQueryBuilder(SessionRow, 'session').where(UNDESCRIBED).getMany();
  }

  /** The ids of a provider's active sessions that have ingest ports. */
  async listeningFor(providerId: number): Promise<number[]> {
    const where = { providerId, state: 'Session Active', ingestPort: Not(IsNull()) } as const;
    return (await this.db.find(SessionRow, { select: { id: true }, where })).map(({ id }) => id);
  }

  /** Raises the session's version, and does nothing if that has moved. */
  async setSdp({ id, version }: SessionVersion, sourceSdp: string): Promise<void> {
    await this.db.update(SessionRow, { id, version }, { sourceSdp, version: version + 1 });
  }

  /** A sender has tried to open the ingest ports of this version. */
  async noteListening({ id, version }: SessionVersion): Promise<void> {
    await this.db.query('UPDATE sessions SET listening_version = $2 WHERE id = $1', [id, version]);
  }
}
