// A session's objects in memory: as they are stored, with the sender's events that are not stored yet laid over them.
import type { Circumstances, ObjectEvent } from '../objects/events';
import type { DeliveryObject } from '../objects/object';
import { transition } from '../objects/transition';

export interface UnwrittenEvent {
  objectId: number;
  event: ObjectEvent;
}

interface Known {
  stored: DeliveryObject;
  current: DeliveryObject;
  unwritten: { event: ObjectEvent; circumstances: Circumstances }[];
}

/** Its objects are never changed in place, so one that has been handed out stays as it was. */
export class KnownObjects {
  /** Oldest first. */
  readonly unwritten: UnwrittenEvent[] = [];
  private readonly known = new Map<number, Known>();
  private lastPosition = 0;

  constructor(private readonly onChange: (id: number, object: DeliveryObject | undefined) => void) {}

  get(id: number): DeliveryObject | undefined {
    return this.known.get(id)?.current;
  }

  all(): DeliveryObject[] {
    return Array.from(this.known.values(), ({ current }) => current);
  }

  put(stored: DeliveryObject): void {
    this.lastPosition = Math.max(this.lastPosition, stored.position);
    const unwritten = this.known.get(stored.id)?.unwritten ?? [];
    const current = unwritten.reduce((object, it) => this.after(object, it.event, it.circumstances), stored);
    this.known.set(stored.id, { stored, current, unwritten });
    this.onChange(stored.id, current);
  }

  delete(id: number): void {
    if (this.known.delete(id)) this.onChange(id, undefined);
  }

  record(objectId: number, event: ObjectEvent, circumstances: Circumstances): void {
    const known = this.known.get(objectId);
    if (!known) return;
    this.unwritten.push({ objectId, event });
    known.unwritten.push({ event, circumstances });
    known.current = this.after(known.current, event, circumstances);
    this.onChange(objectId, known.current);
  }

  /** The unwritten events, each with a copy of its stored object. Call `committed` once the store has applied them. */
  toWrite(): { events: { object: DeliveryObject; event: ObjectEvent }[]; committed: () => void } {
    const batch = [...this.unwritten];
    const copies = new Map<number, DeliveryObject>();
    const events = batch.flatMap(({ objectId, event }) => {
      const stored = this.known.get(objectId)?.stored;
      if (!stored) return [];
      const object = copies.get(objectId) ?? { ...stored };
      copies.set(objectId, object);
      return [{ object, event }];
    });
    const committed = (): void => {
      this.unwritten.splice(0, batch.length);
      for (const { objectId } of batch) this.known.get(objectId)?.unwritten.shift();
      for (const object of copies.values()) if (this.known.has(object.id)) this.put(object);
    };
    return { events, committed };
  }

  private after(object: DeliveryObject, event: ObjectEvent, circumstances: Circumstances): DeliveryObject {
    const step = transition(object, event, circumstances);
    return step ? { ...object, ...step.set, ...(step.goesLast && { position: ++this.lastPosition }) } : object;
  }
}
