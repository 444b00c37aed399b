// The one writer of the delivery objects. It applies events by the model's rules, in sets.
import { isDeepStrictEqual } from 'node:util';
import {
  hasCarousel,
  statesFor,
  transition,
  type DeliveryObject,
  type ObjectEvent,
  type ObjectEventType,
  type Step,
} from '@bmsc/model';
import { Any, type EntityManager } from 'typeorm';
import { ObjectRow, type SessionRow } from '../entities';
import { insertMany, updateMany } from '../insert-many';
import type { UnitOfWork } from '../unit-of-work';

export interface Move {
  object: DeliveryObject;
  event: ObjectEvent;
}

type Column = keyof NonNullable<Step['set']>;

interface Staged extends Omit<Step, 'set' | 'notices'> {
  columns: Set<Column>;
  isNews?: boolean;
}

/** A change of these alone is nothing to the sender. */
const OF_INGEST: Column[] = ['workDueMs', 'failures', 'reason'];
/** The sender need not be told what it has done itself. */
const OF_SENDER: ObjectEventType[] = ['numbered', 'queued', 'started', 'sent', 'clock-set-back', 'miss-foreseen'];
/** The workers' own periodic look finds work that is due later than this. */
const WAKE_WITHIN_MS = 2000;

/** The caller holds the session's lock. */
export class ObjectRepository {
  private staged = new Map<DeliveryObject, Staged>();

  constructor(
    private readonly db: EntityManager,
    private readonly change: UnitOfWork,
  ) {}

  /** Changes the given objects in memory too, and adds those that are new. Gives the session's revision if it rose. */
  apply(session: SessionRow, moves: Move[]): Promise<number | undefined> {
    for (const { object, event } of moves) this.stage(session, object, event);
    return this.write(session);
  }

  /** To each of the session's objects that is in a state for the event. */
  async applyToAll(session: SessionRow, event: ObjectEvent): Promise<void> {
    const where = { sessionId: session.id, status: Any([...statesFor(event.type)]) };
    const objects = await this.db.find(ObjectRow, { where, order: { position: 'ASC' } });
    await this.apply(
      session,
      objects.map((object) => ({ object, event })),
    );
  }

  /** Changes the object in memory and makes the notifications. `write` must follow, before any other session's turn. */
  stage(session: SessionRow, object: DeliveryObject, event: ObjectEvent): void {
    const { change } = this;
    const circumstances = { nowMs: change.nowMs, sessionState: session.state, inCarousel: hasCarousel(session) };
    const { set = {}, notices = [], ...effects } = transition(object, event, circumstances) ?? {};
    for (const { name, facts } of notices) change.notify(session, name, facts);
    const columns = Object.keys(set) as Column[];
    if (columns.length === 0 && !effects.isRemoved) return;
    const isNews =
      object.id === 0 ||
      effects.isRemoved ||
      columns.some((column) => !OF_INGEST.includes(column) && !isDeepStrictEqual(object[column], set[column]));
    Object.assign(object, set);
    const earlier = this.staged.get(object);
    this.staged.set(object, {
      columns: new Set([...(earlier?.columns ?? []), ...columns]),
      isNews: earlier?.isNews || isNews,
      goesLast: earlier?.goesLast || effects.goesLast,
      dropsDerived: earlier?.dropsDerived || effects.dropsDerived,
      isRemoved: earlier?.isRemoved || effects.isRemoved,
    });
    if (isNews && !OF_SENDER.includes(event.type)) change.air(session.id);
    if ((set.workDueMs ?? Infinity) < change.nowMs + WAKE_WITHIN_MS) change.wake(object.needs ? 'transcode' : 'ingest');
  }

  async write({ id: sessionId }: SessionRow): Promise<number | undefined> {
    const { db } = this;
    const staged = [...this.staged];
    this.staged = new Map();
    const idsOf = (effect: keyof Staged): number[] => staged.flatMap(([{ id }, one]) => (id && one[effect] ? id : []));
    const [removedIds, parentIds] = [idsOf('isRemoved'), idsOf('dropsDerived')];
    const removes = removedIds.length + parentIds.length > 0;
    const revision = staged.some(([, { isNews }]) => isNews) ? await this.nextRevision(sessionId, removes) : undefined;
    if (removedIds.length > 0) await db.delete(ObjectRow, { id: Any(removedIds) });
    if (parentIds.length > 0) await db.delete(ObjectRow, { parentId: Any(parentIds) });

    const kept = staged.filter(([, { isRemoved }]) => !isRemoved);
    const last = kept.filter(([{ position }, { goesLast }]) => goesLast || position < 0);
    const positions = await this.change.pushEntries.drawPositions(last.length);
    last.forEach(([object, { columns }], at) => {
      object.position = positions[at];
      columns.add('position');
    });
    const changes = kept
      .filter(([{ id }]) => id !== 0)
      .map(([object, { columns, isNews }]) => ({
        ...Object.fromEntries([...columns].map((column) => [column, object[column]])),
        id: object.id,
        revision: isNews ? revision : undefined,
      }));
    await updateMany(db, ObjectRow, changes);
    const added = kept.flatMap(([object]) => (object.id === 0 ? object : []));
    const rows = added.map((object) => ({ ...object, id: undefined, revision }));
    (await insertMany(db, ObjectRow, rows)).forEach((id, at) => (added[at].id = id));
    return revision;
  }

  /** The row's lock makes the revisions of a session rise in the order of their commits. */
  private async nextRevision(sessionId: number, removes: boolean): Promise<number> {
    const [{ revision }] = await this.db.query<{ revision: number }[]>(
      `INSERT INTO object_revisions AS counted VALUES ($1, 1, $2::boolean::int) ON CONFLICT (session_id) DO UPDATE
       SET revision = counted.revision + 1, removed_revision = CASE WHEN $2 THEN counted.revision + 1 ELSE counted.removed_revision END
       RETURNING revision`,
      [sessionId, removes],
    );
    return revision;
  }
}

/** Shows that a worker has begun, in one statement and without the session's lock. The sender has no use for it. */
export async function showWorkBegun(
  db: EntityManager,
  session: SessionRow,
  object: DeliveryObject,
  type: 'fetch-started' | 'preparation-started',
): Promise<void> {
  const { id, workTicket, status } = object;
  const circumstances = { nowMs: Date.now(), sessionState: session.state, inCarousel: hasCarousel(session) };
  const set = transition(object, { type }, circumstances)?.set;
  if (!set) return;
  await db.update(ObjectRow, { id, workTicket, status }, set);
  Object.assign(object, set);
}
