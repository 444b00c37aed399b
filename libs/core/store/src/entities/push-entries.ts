// The files and folders below a session's push URL.
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** A file's bytes are those of its object or its source, and it goes when that does. A folder has neither. */
@Entity('push_entries')
export class PushEntryRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') sessionId!: number;
  /** The path below the push URL, not encoded. */
  @Column('text') name!: string;
  /** Rises with each write. */
  @Column('bigint') position!: number;
  @Column('bigint') modifiedMs!: number;
  @Column('text', { nullable: true }) contentType!: string | null;
  @Column('bigint', { nullable: true }) sizeBytes!: number | null;
  @Column('bigint', { nullable: true }) objectId!: number | null;
  @Column('bigint', { nullable: true }) sourceId!: number | null;
}
