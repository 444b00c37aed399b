// A provider's documents that say what to send, and never go on air themselves.
import type { Format } from '@bmsc/manifests';
import type { Content } from '@bmsc/model';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export interface SourceFacts {
  /** Of a file list: the time between two requests, if it names one. */
  checkIntervalSeconds?: number;
  /** Of a pulled manifest: what it must be, when its origin last answered, and from where after any redirects. */
  format?: Format;
  checkedMs?: number;
  finalUrl?: string;
  /** Why its last fetch failed: the status of the answer, 0 for none, or what was wrong with the manifest. */
  fault?: number | 'malformed' | 'unsupported';
  /** Of a pushed manifest: the presentation has read this version. */
  isRead?: boolean;
}

@Entity('sources')
export class SourceRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') sessionId!: number;
  /** A Files session's file delivery manifest, or an MPD or playlist of an Application session. */
  @Column('text') kind!: 'file list' | 'pulled' | 'pushed';
  /** The path below the push URL, or else the location. */
  @Column('text') name!: string;
  /** The provider's URL of it. */
  @Column('text') url!: string;
  /** Where receivers find the manifest that is made from it. */
  @Column('text') location!: string;
  /** In the order of arrival, which it shares with the objects. */
  @Column('bigint') position!: number;
  @Column('text') status!: 'pending' | 'fetching' | 'fetched' | 'fetch failed';
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('jsonb') facts!: SourceFacts;

  /** A file list is not kept. */
  @Column('jsonb', { nullable: true }) content!: Content | null;
  @Column('bigint', { nullable: true }) modifiedMs!: number | null;

  /** As for a delivery object. */
  @Column('bigint', { nullable: true }) workDueMs!: number | null;
  @Column('int') workTicket!: number;
  @Column('int') failures!: number;
  @Column('jsonb') validators!: Record<string, string>;
}
