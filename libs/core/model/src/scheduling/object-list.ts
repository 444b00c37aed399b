// Chooses what a 5G session's FDT instances describe together, by its operating mode (TS 26.517 6.2.3).
import { isDeepStrictEqual } from 'node:util';
import { DUE_ON_AIR, SENDABLE, type DeliveryObject } from '../objects/object';
import { SortedList } from './sorted-list';

/** Objects beyond these are described one by one, in their turn. */
const MAX_LISTED = 1000;
export const MAX_LISTED_SEGMENTS = 16;

const IS_MEMBER = {
  single: () => false,
  // A pushed file belongs to the collection until it has been sent, since pushes go on without end.
  collection: ({ kind, status }) => (kind === 'listed' ? SENDABLE : DUE_ON_AIR).includes(status),
  carousel: ({ status }) => SENDABLE.includes(status),
  streaming: ({ targetMs, status }) => targetMs !== null && DUE_ON_AIR.includes(status),
} satisfies Record<string, (object: DeliveryObject) => boolean>;

export class ObjectList {
  /** The channel has yet to be given the list as it is now. */
  hasChanged = true;
  private readonly byId = new Map<number, DeliveryObject>();
  private readonly sorted = new SortedList<DeliveryObject>((a, b) => this.placeOf(a) - this.placeOf(b) || a.id - b.id);

  /** `activeSinceMs` is when the session went active. */
  constructor(
    private readonly mode: keyof typeof IS_MEMBER,
    private readonly activeSinceMs: number,
  ) {}

  get members(): DeliveryObject[] {
    return this.sorted.items.slice(0, this.mode === 'streaming' ? MAX_LISTED_SEGMENTS : MAX_LISTED);
  }

  /** It has had its last round, and keeps the description under which it was sent. */
  isClosed({ status, toiFingerprint }: DeliveryObject): boolean {
    return this.mode === 'collection' && status === 'sent' && !toiFingerprint;
  }

  put(id: number, object: DeliveryObject | undefined): void {
    const before = this.byId.get(id);
    const member = object && IS_MEMBER[this.mode](object) && !this.goesAlone(object) ? object : undefined;
    if (before) this.sorted.delete(before);
    this.byId.delete(id);
    if (member) this.sorted.add(member);
    if (member) this.byId.set(id, member);
    this.hasChanged ||= before && member ? !this.looksTheSame(before, member) : before !== member;
  }

  /** A long list takes seconds on air, for which a file that comes with a target time cannot wait. */
  private goesAlone({ kind, targetMs, roundsSent, modifiedMs }: DeliveryObject): boolean {
    const mayBeAdded = this.mode === 'carousel' || (this.mode === 'collection' && kind === 'pushed');
    return mayBeAdded && targetMs !== null && roundsSent === 0 && (modifiedMs ?? 0) > this.activeSinceMs;
  }

  private placeOf({ targetMs, position }: DeliveryObject): number {
    return this.mode === 'streaming' ? (targetMs ?? 0) : position;
  }

  private looksTheSame(before: DeliveryObject, after: DeliveryObject): boolean {
    const facts = (it: DeliveryObject): unknown[] => [it.version, it.location, it.entry, it.encoded, this.placeOf(it)];
    const keepsToi = this.isClosed(after) || (after.toiFingerprint && after.toiFingerprint === before.toiFingerprint);
    return !!keepsToi && isDeepStrictEqual(facts(before), facts(after));
  }
}
