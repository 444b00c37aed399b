// A report from a receiver.
import type { ReportKind } from '@bmsc/model';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('reports')
export class ReportRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') providerId!: number;
  @Column('int') serviceId!: number;
  /** Null for a consumption report, which is about a service. */
  @Column('int', { nullable: true }) sessionId!: number | null;
  /** One report may hold both QoE metrics and files. The first is its `report-type`. */
  @Column('text', { array: true }) kinds!: ReportKind[];
  @Column('bigint') startSeconds!: number;
  @Column('bigint') endSeconds!: number;
  @Column('bigint') receivedMs!: number;
  @Column('text') body!: string;
}
