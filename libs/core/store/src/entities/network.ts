// The operator's areas, and the bearers that carry the sessions.
import type { AreaProperties, SharedConfig } from '@bmsc/model';
import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('areas')
export class AreaRow {
  @PrimaryColumn('text') name!: string;
  @Column('jsonb') properties!: AreaProperties;
}

/** The columns of its lease are left out: senders alone write them, on the database's clock. */
@Entity('bearers')
export class BearerRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('int') providerId!: number;
  @Column('text') address!: string;
  @Column('int') port!: number;
  @Column('text') tmgi!: string;
  @Column('jsonb') shared!: SharedConfig;
  @Column('int', { array: true }) sais!: number[];
  @Column('int') payloadKbps!: number;
  @Column('int') wireKbps!: number;
  /** What it takes of an area's capacity: the GBR, or else the wire rate. */
  @Column('int') bookedKbps!: number;
  @Column('int', { nullable: true }) dscp!: number | null;
}
