// What the scheduler asks of a session type's order of objects, and what such an order may do.
import type { DeliveryObject } from '../objects/object';
import type { QueuedRound } from './flute-channel-queue';

export interface Actions {
  /** Puts the object's next round behind all others. Undefined when it needs a TOI and there is none. */
  enqueue(object: DeliveryObject, wireBytes: number): QueuedRound | undefined;
  /** An object that cannot get a TOI is passed, since none will come soon. */
  passesUnnumbered: boolean;
  prioritize(rounds: QueuedRound[]): void;
  /** Gives up a live object that has not started. */
  drop(object: DeliveryObject, airMs: number): void;
  foreseeMiss(object: DeliveryObject, lateMs: number, reason: string): void;
}

export interface Order {
  /** The object has changed, or its rounds in the channel have. Undefined when it is gone. */
  put(id: number, object: DeliveryObject | undefined): void;
  /** Gives the time at which there may be more to do even if nothing happens. */
  choose(nowMs: number, actions: Actions): number;
}

/** Works out an object's bytes on the wire when they are first needed, and keeps them while its content stays. */
export class WireSize {
  private bytes?: number;

  private constructor(
    private readonly object: DeliveryObject,
    private readonly measure: (object: DeliveryObject) => number,
  ) {}

  static of(object: DeliveryObject, measure: WireSize['measure'], known?: WireSize): WireSize {
    const sizeOf = ({ encoded, transcoded, content, entry }: DeliveryObject): number | undefined =>
      (encoded ?? transcoded?.content ?? content)?.size ?? entry?.sizeBytes;
    const isSame = known && known.object.version === object.version && sizeOf(known.object) === sizeOf(object);
    return isSame ? known : new WireSize(object, measure);
  }

  get value(): number {
    return (this.bytes ??= this.measure(this.object));
  }
}
