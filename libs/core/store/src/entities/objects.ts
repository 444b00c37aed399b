// The delivery objects. `DeliveryObject` says what each column means.
import type {
  Content,
  DeliveryObject,
  FileEntry,
  MediaFacts,
  ObjectKind,
  ObjectState,
  Transcoded,
  Version,
} from '@bmsc/model';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('delivery_objects')
export class ObjectRow implements DeliveryObject {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: number;
  @Column('int') sessionId!: number;
  @Column('text') kind!: ObjectKind;
  @Column('text') name!: string;
  @Column('text') url!: string;
  @Column('text') location!: string;
  @Column('jsonb', { nullable: true }) entry!: FileEntry | null;
  @Column('jsonb', { nullable: true }) media!: MediaFacts | null;
  @Column('bigint', { nullable: true }) parentId!: number | null;
  @Column('bigint') position!: number;
  @Column('text') status!: ObjectState;
  @Column('text', { nullable: true }) reason!: string | null;

  @Column('bigint', { nullable: true }) targetMs!: number | null;
  @Column('boolean') missTold!: boolean;
  @Column('bigint', { nullable: true }) lateMs!: number | null;

  @Column('bigint', { nullable: true }) workDueMs!: number | null;
  @Column('int') workTicket!: number;
  @Column('int') failures!: number;
  @Column('bigint', { nullable: true }) awaitedUntilMs!: number | null;
  @Column('jsonb') validators!: Record<string, string>;

  @Column('int') version!: number;
  @Column('bigint', { nullable: true }) modifiedMs!: number | null;
  @Column('text', { nullable: true }) contentType!: string | null;
  @Column('jsonb', { nullable: true }) content!: Content | null;
  @Column('text', { array: true, nullable: true }) needs!: string[] | null;
  @Column('jsonb', { nullable: true }) transcoded!: Transcoded | null;
  @Column('jsonb', { nullable: true }) encoded!: Content | null;
  @Column('boolean') hasSkipped!: boolean;
  @Column('jsonb', { nullable: true }) successor!: Version | null;

  @Column('int') repetition!: number;
  @Column('int') roundsSent!: number;
  @Column('int') repairUntilRound!: number;
  @Column('double precision', { nullable: true }) turn!: number | null;
  @Column('int', { nullable: true }) toi!: number | null;
  @Column('text', { nullable: true }) toiFingerprint!: string | null;

  /** Its session's count of changes when it last changed in a way that matters to the sender. */
  @Column('bigint', { select: false }) revision?: number;
}
