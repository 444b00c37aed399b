// Joins two descriptions of one service that name different sessions, as the SA files of its provider do.
import type { ReceivedSchedule } from '../fragments/schedule';
import { CAPABILITY } from '../fragments/usd';
import type { ReceivedService } from './read-bundle';

/** Any number of descriptions may share one long schedule, which must not be copied without end. */
const MAX_ENTRIES = 8000;
/** An index has 32 bits, and means something in its own schedule only. */
const INDEX_SPAN = 2 ** 32;

function entriesOf({ sessions, schedule, filters = [], fragmentLocations }: ReceivedService): number {
  const lists = [sessions, filters, fragmentLocations, schedule?.sessions, schedule?.overrides, schedule?.files];
  return lists.reduce((sum, list) => sum + (list?.length ?? 0), 0);
}

/** Profile 1c has one session for each USD (TS 26.346 L.3A and L.2.5). A 5G service names no profile. */
export function areParts(earlier: ReceivedService, later: ReceivedService): boolean {
  if (!earlier.mbs !== !later.mbs || entriesOf(earlier) + entriesOf(later) > MAX_ENTRIES) return false;
  const isPart = [earlier, later].some(
    (one) => one.isPart || one.requiredCapabilities.includes(CAPABILITY.announcementProfile1c),
  );
  const known = new Set(earlier.sessions.map(({ sdpUri }) => sdpUri));
  return (isPart || later.mbs !== undefined) && !later.sessions.some(({ sdpUri }) => known.has(sdpUri));
}

/** What a service has only once is the later one's. */
export function joinParts(earlier: ReceivedService, later: ReceivedService): ReceivedService {
  const [first, second] = [ownSchedule(earlier, 0), ownSchedule(later, earlier.sessions.length * INDEX_SPAN)];
  const isTransparent = (one: ReceivedService): boolean =>
    one.requiredCapabilities.includes(CAPABILITY.transparentDelivery);
  const capabilities = new Set([...earlier.requiredCapabilities, ...later.requiredCapabilities]);
  if (![earlier, later].every(isTransparent)) capabilities.delete(CAPABILITY.transparentDelivery);
  return {
    ...later,
    ...(earlier.isPart && { isPart: true }),
    requiredCapabilities: [...capabilities],
    sessions: [...earlier.sessions, ...later.sessions],
    serviceAreas: [...new Set([...earlier.serviceAreas, ...later.serviceAreas])],
    appServices: [...new Map([...earlier.appServices, ...later.appServices].map((app) => [app.uri, app])).values()],
    mpdUri: earlier.mpdUri ?? later.mpdUri,
    filters: (earlier.filters ?? later.filters) && [...(earlier.filters ?? []), ...(later.filters ?? [])],
    fragmentLocations: [...new Set([...earlier.fragmentLocations, ...later.fragmentLocations])],
    schedule: (earlier.schedule ?? later.schedule) && {
      sessions: [...first.sessions, ...second.sessions],
      overrides: [...first.overrides, ...second.overrides],
      files: [...first.files, ...second.files],
    },
  };
}

/** Its entries and overrides then apply to no session of another description. */
function ownSchedule({ schedule, sessions: methods }: ReceivedService, firstIndex: number): ReceivedSchedule {
  const { sessions = [], overrides = [], files = [] } = schedule ?? {};
  const onlySdpUri = methods.length === 1 ? methods[0].sdpUri : undefined;
  return {
    sessions: sessions.map(({ sdpUri = onlySdpUri, index, ...entry }) => ({
      ...entry,
      sdpUri,
      index: index === undefined ? undefined : firstIndex + index,
    })),
    overrides: overrides.map((override) => ({ ...override, index: firstIndex + override.index })),
    files,
  };
}
