// The DASH or HLS presentation of an Application session.
import type { MabrComponent } from '@bmsc/announcement';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** What the announcement says of a presentation. */
export interface Outline {
  broadcastPatterns: string[];
  /** Of the media playlists on air. A master playlist's variants come before its renditions. */
  firstPlaylistUri?: string;
  /** What the URLs of all its objects start with. */
  bases: string[];
  /** For each adaptation set that is only partly on air: what the URLs of its representations start with. */
  alternatives?: { broadcast: string[]; unicast: string[] }[];
  /** Those that go on air. */
  components?: MabrComponent[];
  fragments: { location: string; contentType: string; base64: string }[];
  /** Some that belong among `fragments` are too large, or not fetched yet. */
  isPartial?: boolean;
}

@Entity('presentations')
export class PresentationRow {
  @PrimaryColumn('int') sessionId!: number;
  /** What a claim knows it by. */
  @Column('bigint') id!: number;
  /** Null until a manifest has been read. */
  @Column('jsonb', { nullable: true, select: false }) outline!: Outline | null;
  /** How far ingest has followed the manifests. Only ingest reads it. */
  @Column('jsonb', { select: false }) progress!: object;
  @Column('text', { array: true }) problems!: string[];
  @Column('bigint') droppedSegments!: number;
  /** When ingest has to look at it next. */
  @Column('bigint', { nullable: true }) workDueMs!: number | null;
  @Column('int') workTicket!: number;
}
