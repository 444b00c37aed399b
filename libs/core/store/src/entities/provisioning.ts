// Services, their sessions and their notifications.
import type { FecChoice } from '@bmsc/flute';
import type {
  ConfigOf,
  EventName,
  Feature,
  Field,
  ServiceConfig,
  SessionConfig,
  SessionState,
  SessionType,
} from '@bmsc/model';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('services')
export class ServiceRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('int') providerId!: number;
  /** Names the service to receivers. */
  @Column('text') uri!: string;
  @Column('jsonb') config!: ServiceConfig;
  /** Null when the provider did not negotiate. */
  @Column('jsonb', { nullable: true }) features!: Feature[] | null;
  /** Counts the provider's updates; the ETag. */
  @Column('int') version!: number;
}

@Entity('sessions')
export class SessionRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('int') serviceId!: number;
  @Column('int') providerId!: number;
  @Column('int') bearerId!: number;
  /** False for a session that joined the bearer of another. */
  @Column('boolean') ownsBearer!: boolean;
  @Column('int') tsi!: number;
  /** The FEC in use: the provider's wish, completed by the BM-SC. */
  @Column('jsonb') fec!: FecChoice;
  /** Of a packet session: its ports in a row on air, from the bearer's on. A count of 0 takes the whole group. */
  @Column('int', { nullable: true }) portOffset?: number | null;
  @Column('int', { nullable: true }) portCount?: number | null;
  /** The first of the ports in a row to which its provider sends. */
  @Column('int', { nullable: true }) ingestPort?: number | null;
  @Column('int', { nullable: true }) ingestPortCount?: number | null;
  /** The SDP that a packet session's source last gave. The sender writes it. */
  @Column('text', { nullable: true }) sourceSdp?: string | null;
  @Column('jsonb') config!: SessionConfig;
  @Column('text') state!: SessionState;
  @Column('bigint') stateSinceMs!: number;
  /** When it last entered the state Announced. */
  @Column('bigint', { nullable: true }) announcedMs?: number | null;
  /** When it first went on air. */
  @Column('bigint', { nullable: true }) activatedMs?: number | null;
  /** A session of higher priority has taken its capacity for now. */
  @Column('boolean') preempted!: boolean;
  /** It cannot start until its manifest, entry point or SDP has been fetched (TS 29.116 6.2.3, 6.3.3 and 6.4). */
  @Column('boolean') awaitsSource!: boolean;
  /** Set while a session on demand is delivered by unicast alone. Its bearer is silent from this time on. */
  @Column('bigint', { nullable: true }) offAirMs?: number | null;
  /** When it last changed between unicast and broadcast; 0 for never, and null unless it is on demand. */
  @Column('bigint', { nullable: true }) switchedMs?: number | null;
  @Column('bigint') startMs!: number;
  @Column('bigint', { nullable: true }) stopMs!: number | null;
  /** When the clock must look at the session next. */
  @Column('bigint', { nullable: true }) dueMs!: number | null;
  /** The fields without which it cannot start. */
  @Column('text', { array: true }) missing!: Field[];
  /** Counts the provider's updates; the ETag. */
  @Column('int') version!: number;
}

export type SessionOf<Type extends SessionType> = Omit<SessionRow, 'config'> & { config: ConfigOf<Type> };

export function hasType<Type extends SessionType>(
  session: SessionRow,
  type: Type,
): session is SessionRow & SessionOf<Type> {
  return session.config.type === type;
}

/** Outlives its service, so that the last ones are still delivered. */
@Entity('notifications')
export class NotificationRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') providerId!: number;
  @Column('int') serviceId!: number;
  @Column('int', { nullable: true }) sessionId!: number | null;
  /** For a subscription of the Nmbstf API, `keys` is the whole body, and the row goes once it is delivered. */
  @Column('int') subscriptionId!: number;
  @Column('text') name!: EventName;
  @Column('jsonb') keys!: Record<string, unknown>;
  @Column('bigint') dateMs!: number;
  /** Set while the notification still has to be pushed. */
  @Column('text', { nullable: true }) pushUrl!: string | null;
  @Column('bigint') pushDueMs!: number;
  @Column('int') pushAttempts!: number;
}
