// What sessions have taken of the numbers, ports and capacity that all providers share.
import type { Booking, Qos } from '@bmsc/model';
import type { EntityManager } from 'typeorm';
import type { BearerRow, SessionRow } from '../entities';

export interface PlacedBooking extends Booking {
  sais: number[];
  qos: Qos;
}

/** A session's booking, with the places that its provider named. */
export interface SessionBooking extends PlacedBooking {
  id: number;
  providerId: number;
  provider: string;
  places: string[];
  missionCritical: boolean;
}

export interface PortRun {
  first: number;
  count: number;
}

/** `whole` says that one of the two takes the whole group. */
export interface PortClash {
  whole: boolean;
  port: number;
}

/** Without `sameFlow` it is the TMGI that clashes. */
export interface FlowClash {
  tsi: number;
  sameFlow: boolean;
}

/** Numbers from the pools. What is null was not drawn, and `bearerId` is the bearer that has them by now. */
export interface Drawn {
  address: string | null;
  port: number;
  tmgi: string | null;
  bearerId?: number;
}

const BOOKINGS = `SELECT bearer_id AS "bearerId", booked_kbps AS "rateKbps", greatest(start_ms, $1) AS "startMs",
    stop_ms AS "stopMs", sais, coalesce(shared -> 'qos', '{}') AS qos
  FROM sessions JOIN bearers ON bearers.id = bearer_id WHERE (stop_ms IS NULL OR stop_ms > $1)`;

/** What it says of other providers holds only under the allocation lock. */
export class AllocationRepository {
  constructor(private readonly db: EntityManager) {}

  bookingsOf(providerId: number, nowMs: number): Promise<PlacedBooking[]> {
    return this.db.query(`${BOOKINGS} AND bearers.provider_id = $2`, [nowMs, providerId]);
  }

  bookingsIn(sais: number[], exceptProviderIds: number[], nowMs: number): Promise<PlacedBooking[]> {
    return this.db.query(`${BOOKINGS} AND sais && $2::int[] AND bearers.provider_id <> ALL($3::int[])`, [
      nowMs,
      sais,
      exceptProviderIds,
    ]);
  }

  /** Of all providers, by session. */
  allBookings(nowMs: number): Promise<SessionBooking[]> {
    return this.db.query(
      `SELECT sessions.id, providers.id AS "providerId", providers.name AS provider, sais, shared -> 'places' AS places,
         coalesce(shared -> 'qos', '{}') AS qos, shared ? 'qos' AS "missionCritical", bearer_id AS "bearerId",
         booked_kbps AS "rateKbps", greatest(start_ms, $1) AS "startMs", stop_ms AS "stopMs"
       FROM sessions JOIN bearers ON bearers.id = bearer_id JOIN providers ON providers.id = sessions.provider_id
       WHERE stop_ms IS NULL OR stop_ms > $1 ORDER BY sessions.id`,
      [nowMs],
    );
  }

  /** The next place in the rotation of the pools. */
  async nextNumber(): Promise<number> {
    const [{ n }] = await this.db.query<{ n: number }[]>("SELECT nextval('bearer_numbers') AS n");
    return n;
  }

  /** Whether an unended session on another bearer has one of the groups with its port, or one of the TMGIs. */
  async isInUse(drawn: Drawn[]): Promise<boolean> {
    const users = await this.db.query<unknown[]>(
      `SELECT FROM unnest($1::text[], $2::int[], $3::text[], $4::int[]) AS drawn (address, port, tmgi, id), LATERAL (
         SELECT FROM bearers JOIN sessions ON bearer_id = bearers.id
         WHERE state <> 'Session Terminated' AND bearers.id IS DISTINCT FROM drawn.id
           AND (address = drawn.address AND port = drawn.port OR tmgi = drawn.tmgi) LIMIT 1) AS found LIMIT 1`,
      (['address', 'port', 'tmgi', 'bearerId'] as const).map((key) => drawn.map((one) => one[key])),
    );
    return users.length > 0;
  }

  async tsisOn(bearerId: number): Promise<number[]> {
    const rows = await this.db.query<{ tsi: number }[]>('SELECT tsi FROM sessions WHERE bearer_id = $1', [bearerId]);
    return rows.map(({ tsi }) => tsi);
  }

  /** Those of the other sessions on its bearer, as offsets from the bearer's port. */
  airPortsBeside({ bearerId, id }: SessionRow): Promise<PortRun[]> {
    return this.db.query(
      `SELECT coalesce(port_offset, 0) AS first, coalesce(port_count, 1) AS count FROM sessions
       WHERE bearer_id = $1 AND id <> $2 AND state <> 'Session Terminated'`,
      [bearerId, id],
    );
  }

  ingestPortsBeside(sessionId: number): Promise<PortRun[]> {
    return this.db.query(
      `SELECT ingest_port AS first, ingest_port_count AS count FROM sessions
       WHERE ingest_port IS NOT NULL AND id <> $1 AND state <> 'Session Terminated'`,
      [sessionId],
    );
  }

  /** Of any session on the bearer with another that runs at the same time, from now on. */
  async flowClash({ id, address, port, tmgi }: BearerRow, nowMs: number): Promise<FlowClash | undefined> {
    const [clash] = await this.db.query<FlowClash[]>(
      `SELECT mine.tsi, flow.same AS "sameFlow"
       FROM bearers JOIN sessions other ON other.bearer_id = bearers.id
         JOIN sessions mine ON mine.bearer_id = $1 AND mine.id <> other.id,
         LATERAL (SELECT address = $2 AND port = $3 AND other.tsi = mine.tsi AS same) flow
       WHERE (address = $2 AND port = $3 OR tmgi = $4) AND (flow.same OR tmgi = $4 AND bearers.id <> $1)
         AND greatest(mine.start_ms, other.start_ms, $5) < least(mine.stop_ms, other.stop_ms, ${Number.MAX_SAFE_INTEGER})
       LIMIT 1`,
      [id, address, port, tmgi, nowMs],
    );
    return clash;
  }

  /** The same for ports, where one of the two is a packet session. An announcement's port in the group is taken for ever. */
  async portClash(bearer: BearerRow, announcementPorts: number[], nowMs: number): Promise<PortClash | undefined> {
    const [clash] = await this.db.query<PortClash[]>(
      `WITH users AS (
         SELECT sessions.id, bearer_id, port_count, int8range(greatest(start_ms, $3), stop_ms) AS times,
           CASE port_count WHEN 0 THEN '(,)'
             ELSE int4range(port + coalesce(port_offset, 0), port + coalesce(port_offset + port_count, 1)) END AS ports
         FROM sessions JOIN bearers ON bearers.id = bearer_id WHERE address = $2 AND (stop_ms IS NULL OR stop_ms > $3)
         UNION ALL SELECT 0, 0, NULL, '(,)', int4range(port, port + 1) FROM unnest($4::int[]) AS port)
       SELECT lower_inf(mine.ports) OR lower_inf(other.ports) AS whole, lower(mine.ports * other.ports) AS port
       FROM users mine JOIN users other ON mine.id <> other.id AND mine.ports && other.ports AND mine.times && other.times
       WHERE mine.bearer_id = $1 AND coalesce(mine.port_count, other.port_count) IS NOT NULL
         AND NOT (other.bearer_id = $1 AND (lower_inf(mine.ports) OR lower_inf(other.ports)))
       LIMIT 1`,
      [bearer.id, bearer.address, nowMs, announcementPorts],
    );
    return clash;
  }
}
