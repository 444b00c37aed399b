// What is announced of each service, and the bundle on the service announcement channel.
import type {
  ApplicationDelivery,
  Datacasting,
  MabrSession,
  MbsDistribution,
  Occurrences,
  Period,
  Procedures,
  SimpleFilter,
  TimeShift,
} from '@bmsc/announcement';
import type { Announcer, Content } from '@bmsc/model';
import type { Profile } from '@bmsc/sdp';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Outline } from './media';

export interface StoredFragment {
  location: string;
  contentType: string;
  text: string;
  /** Set when the body is not text. */
  encoding?: 'base64';
  /** It belongs to SA files only. */
  offSach?: true;
  version: number;
  validFromSeconds: number;
}

/** A fragment that has left the SACH before its time. Its validity ended when it did. */
export interface WithdrawnFragment extends Omit<StoredFragment, 'text' | 'encoding' | 'offSach'> {
  validUntilSeconds: number;
  /** The bundle says so until it changes after this time. */
  listedUntilMs: number;
}

/** A session as receivers were last told of it, so that it can still be cancelled once its row is gone. */
export interface AnnouncedSession extends Period {
  id: number;
  /** One that has left the SACH is listed twice for a while: there it is cancelled. */
  announcedBy: Announcer;
  /** The locations of the fragments of its SA file, when its provider announces it. */
  saFile?: string[];
  sdp: string;
  profile: Profile;
  serviceAreas: number[];
  procedures?: Procedures;
  filter?: SimpleFilter;
  occurrences?: Occurrences;
  datacasting?: Datacasting;
  /** Of the transparent delivery method. */
  transparent?: boolean;
  /** Its files are sent with a content encoding. */
  isEncoded?: boolean;
  /** Its FDTs may have `Group` elements. */
  hasFileGroups?: boolean;
  /** A manifest or an initialization segment is not among `fragments`. */
  lacksFragments?: boolean;
  timeShift?: TimeShift;
  bearerInactive?: boolean;
  hasRepairFlow?: boolean;
  isOnDemand?: boolean;
  application?: ApplicationDelivery;
  /** Its manifests and initialization segments. They are stored among the service's fragments, not here. */
  fragments?: Outline['fragments'];
  mbs?: MbsDistribution;
  /** Of a presentation that is broadcast. */
  mabr?: MabrSession;
  cancelledUntilMs?: number;
}

@Entity('announcements')
export class AnnouncementRow {
  @PrimaryColumn('int') serviceId!: number;
  /** New with every write, and never used twice. */
  @Column('bigint') revision!: number;
  /** When its validity must be renewed, or a cancellation has run out. */
  @Column('bigint', { nullable: true }) dueMs!: number | null;
  /** Some of its fragments are. */
  @Column('boolean') onSach!: boolean;
  /** It is a 5G service, and so in the other bundle. */
  @Column('boolean') mbs!: boolean;
  /** Its receivers on the SACH cannot take a gzip file. */
  @Column('boolean') plainOnly!: boolean;
  /** The highest version of any fragment that has gone. New fragments start above it, so that no version falls. */
  @Column('int') retiredVersion!: number;
  @Column('bigint') validUntilSeconds!: number;
  @Column('jsonb') fragments!: StoredFragment[];
  @Column('jsonb') sessions!: AnnouncedSession[];
}

/**
 * The rows are `SACH_ID`, `MBS_SACH_ID` once a 5G service is announced, and `MABR_ID` while that channel is set.
 * Senders alone write a lease, as they do a bearer's.
 */
@Entity('sach')
export class SachRow {
  @PrimaryColumn('int') id!: number;
  @Column('text') contentType!: string;
  @Column('jsonb') content!: Content;
  /** The gzip form. */
  @Column('jsonb') encoded!: Content;
  /** Whether the gzip form is the one on air. */
  @Column('boolean') gzip!: boolean;
  @Column('jsonb') withdrawn!: WithdrawnFragment[];
  @Column('int', { nullable: true }) toi!: number | null;
  /** All that the TOI stands for. */
  @Column('text', { nullable: true }) toiFingerprint!: string | null;
}
