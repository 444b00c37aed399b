// The fragments that have come inside a service's sessions, and are newer than its announcement (TS 26.346 5.2.2.1).
import type { ReceivedFragment, ReceivedService } from '@bmsc/announcement';

interface Update {
  fragment: ReceivedFragment;
  /** The announced fragment whose place it took. */
  replaced: ReceivedFragment;
}

/** A session may not rewrite the USD, by which it could speak for another service. */
const KINDS = ['schedule', 'filter', 'procedures', 'sdp', 'other'];

/** One without an envelope has no version, and counts until the announcement changes. */
function stillHolds({ fragment, replaced }: Update, announced: ReceivedFragment): boolean {
  if (fragment.version === undefined || announced.version === undefined) return announced.body.equals(replaced.body);
  // A version that has fallen is that of a BM-SC that has begun anew.
  return announced.version < fragment.version && announced.version >= (replaced.version ?? 0);
}

/** A schedule that outruns its filters would shut the receiver out until they come. */
function namesUnknownFilter({ content }: ReceivedFragment, { filters = [] }: ReceivedService): boolean {
  const entries = content.kind === 'schedule' ? content.schedules.flatMap(({ sessions }) => sessions) : [];
  const known = new Set(filters.map(({ id }) => id));
  return entries.some(({ filterIds = [] }) => filterIds.some((id) => !known.has(id)));
}

export class InBandUpdates {
  /** By location. There is at most one for each announced fragment. */
  private readonly updates = new Map<string, Update>();

  /** `current` is the service's fragment at that location, as it counts now. False if nothing has changed. */
  offer(service: ReceivedService, fragment: ReceivedFragment, current: ReceivedFragment | undefined): boolean {
    const { location, content, version = Infinity, body } = fragment;
    if (!current || !service.fragmentLocations.includes(location)) return false;
    if (content.kind !== current.content.kind || !KINDS.includes(content.kind)) return false;
    if (version <= (current.version ?? 0) || body.equals(current.body) || namesUnknownFilter(fragment, service))
      return false;
    this.updates.set(location, { fragment, replaced: this.updates.get(location)?.replaced ?? current });
    return true;
  }

  /** The files' fragments, with the updates in their places. One that the announcement has caught up with is forgotten. */
  applyTo(files: ReceivedFragment[][]): ReceivedFragment[][] {
    if (this.updates.size === 0) return files;
    const used = new Set<string>();
    const updated = files.map((fragments) =>
      fragments.map((announced) => {
        const update = this.updates.get(announced.location);
        if (!update || !stillHolds(update, announced)) return announced;
        used.add(announced.location);
        // The fragments of a service share their validity (L.2.4), which the announcement renews.
        const { validFromSeconds, validUntilSeconds } = announced;
        return { ...update.fragment, validFromSeconds, validUntilSeconds };
      }),
    );
    for (const location of this.updates.keys()) if (!used.has(location)) this.updates.delete(location);
    return updated;
  }
}
