// The objects that have been on air, for as long as receivers may ask for their repair.
import type { Oti } from '@bmsc/flute';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Outlives the file that it was a version of, and keeps its bytes in the spool. */
@Entity('aired_objects')
export class AiredObjectRow {
  @PrimaryColumn('int') sessionId!: number;
  @PrimaryColumn('int') toi!: number;
  @Column('text') location!: string;
  @Column('text') contentType!: string;
  @Column('text', { nullable: true }) contentEncoding!: string | null;
  /** Of the bytes on air, as is `md5`. */
  @Column('text') hash!: string;
  @Column('text') md5!: string;
  /** The File-ETag of its FDT entry. */
  @Column('text', { nullable: true }) etag!: string | null;
  /** The Groups of its FDT entry. */
  @Column('jsonb', { nullable: true }) groups!: string[] | null;
  /** That of its delivery object at the time, with which repair by broadcast takes the TOI up again. */
  @Column('text', { nullable: true }) toiFingerprint!: string | null;
  /** As the channel cut it, whatever the session's settings are now. */
  @Column('jsonb') oti!: Oti;
  /** Rises with each transmission that starts. */
  @Column('bigint') turn!: number;
  @Column('bigint') untilMs!: number;
}
