// What the Nmbstf API keeps beside a session.
import type { DistSessionRest, Subscription } from '@bmsc/model';
import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('dist_sessions')
export class DistSessionRow {
  @PrimaryColumn('int') sessionId!: number;
  @Column('jsonb') rest!: DistSessionRest;
}

/** Goes with the service and not the session, so that it still hears of the session's deletion. */
@Entity('subscriptions')
export class SubscriptionRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('int') serviceId!: number;
  @Column('int') sessionId!: number;
  @Column('jsonb') properties!: Subscription;
}
