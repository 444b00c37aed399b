// A session's files, from the wish to fetch one to its last transmission.
import type { FileEntry, FileStatus } from '@bmsc/provisioning';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { MediaFacts } from './media';

/**
 * A folder (WebDAV) and the file delivery manifest are kept like files, and never go on air. Nor do an Application
 * session's pulled manifests (`source`), or the row that says when its `presentation` must be looked at next. What it
 * pulls or writes to be sent is `media`, and so is a pushed segment that was deleted before it had been sent. A
 * thumbnail or a caption file that transcoding made is `derived`.
 */
export type FileKind = 'listed' | 'pushed' | 'folder' | 'manifest' | 'presentation' | 'source' | 'media' | 'derived';

/** Bytes in the spool. */
export interface Content {
  hash: string;
  size: number;
  /** Base64, as in Content-MD5. */
  md5: string;
}

/** What goes on air in place of a file's own content. */
export interface Transcoded {
  content: Content;
  contentType: string;
  /** Takes the place of the last segment of the file's location. */
  segment: string;
  /** Likewise for the files that were derived from it. */
  companions: string[];
}

@Entity('delivery_objects')
export class ObjectRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') sessionId!: number;
  @Column('text') kind!: FileKind;
  /** Unique in its session: the path below the push URL, not encoded, or else the location. */
  @Column('text') name!: string;
  /** The provider's URL of the file. */
  @Column('text') url!: string;
  /** Its Content-Location on air. */
  @Column('text') location!: string;
  @Column('jsonb', { nullable: true }) entry!: FileEntry | null;
  /** Set in an Application session. */
  @Column('jsonb', { nullable: true }) media!: MediaFacts | null;
  /** Its place in the list, or in the order of arrival. */
  @Column('bigint') position!: number;
  @Column('bigint', { nullable: true }) targetMs!: number | null;
  @Column('text') status!: FileStatus;
  /** Why the last step failed. */
  @Column('text', { nullable: true }) reason!: string | null;

  /** When ingest has to fetch or prepare it; while a worker has it, when that claim lapses. */
  @Column('bigint', { nullable: true }) workDueMs!: number | null;
  @Column('uuid', { nullable: true }) claim!: string | null;
  @Column('int') failures!: number;
  /** Until then the files behind this one wait for it, which keeps the order. */
  @Column('bigint', { nullable: true }) awaitedUntilMs!: number | null;
  /** The headers that make the next request conditional. */
  @Column('jsonb') validators!: Record<string, string>;

  /** Counts the changes of its content. */
  @Column('int') version!: number;
  @Column('bigint', { nullable: true }) modifiedMs!: number | null;
  @Column('text', { nullable: true }) contentType!: string | null;
  @Column('jsonb', { nullable: true }) content!: Content | null;
  /** Set while it waits for a transcoding node that has these capabilities, or is with one. */
  @Column('text', { array: true, nullable: true }) needs?: string[] | null;
  @Column('jsonb', { nullable: true }) transcoded?: Transcoded | null;
  /** Of a derived file. */
  @Column('bigint', { nullable: true }) parentId?: number | null;
  /** The gzip form, when the session asks for one. */
  @Column('jsonb', { nullable: true }) encoded!: Content | null;

  @Column('int') repetition!: number;
  @Column('int') roundsSent!: number;
  /** When its last transmission was queued, in milliseconds made unique by a fraction. */
  @Column('double precision', { nullable: true }) turn!: number | null;
  @Column('int', { nullable: true }) toi!: number | null;
  /** All that the TOI stands for. When any of it changes, the file needs a new TOI. */
  @Column('text', { nullable: true }) toiFingerprint!: string | null;
}
