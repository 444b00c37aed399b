// Reads an announcement into services, following each reference from a USD to the fragment that it names.
import type { SessionDescription } from '@bmsc/sdp';
import { quote } from '@bmsc/xml';
import type { FragmentContent } from '../fragments/content';
import type { Validity } from '../fragments/envelope';
import type { Filter } from '../fragments/filter';
import type { ConsumptionReporting } from '../fragments/procedures';
import type { ReceivedSchedule } from '../fragments/schedule';
import { CAPABILITY, type DeliveryMethod, isDash, isHls, type UserService } from '../fragments/usd';
import { areParts, joinParts } from './join-descriptions';
import { locationKey } from './location';
import { readFragments, type ReadOptions, type ReceivedFragment } from './read-fragments';

export interface Bundle {
  services: ReceivedService[];
  fragments: ReceivedFragment[];
  /** What was damaged or missing. All else was read. */
  warnings: string[];
}

/** The version and validity are those of the service's USD. */
export interface ReceivedService extends Omit<UserService, 'deliveryMethods'>, Partial<Validity> {
  /** `application` is DASH or HLS, and `streaming` is RTP. */
  kind: 'files' | 'application' | 'streaming' | 'transport';
  /** Every service area that the USD names. */
  serviceAreas: number[];
  sessions: ReceivedSession[];
  consumptionReporting?: ConsumptionReporting;
  /** Those that its schedule may name. */
  filters?: Filter[];
  /** The locations of the fragments at hand that belong to the service, its USD first. */
  fragmentLocations: string[];
}

/** `sdp` and `procedures` are absent where their fragment is missing or damaged. */
export interface ReceivedSession extends DeliveryMethod {
  sdp?: SessionDescription;
  /** The repair flows of its bundle, among which are those of a protected packet session. */
  fecSdp?: SessionDescription;
}

type ContentOf<Kind> = Extract<FragmentContent, { kind: Kind }>;

const MAX_WARNINGS = 100;

/** Throws an `AnnouncementError` when the file as a whole cannot be read. */
export function readBundle(bytes: Uint8Array, options: ReadOptions = {}): Bundle {
  return readBundleParts(bytes, options).bundle;
}

/** `parts` are all fragments in the order of the file, also those that another of the same location displaces. */
export function readBundleParts(
  bytes: Uint8Array,
  options: ReadOptions,
): { bundle: Bundle; parts: ReceivedFragment[] } {
  const { fragments: parts, warnings } = readFragments(bytes, options);
  const bundle = resolveFragments(parts);
  return { bundle: { ...bundle, warnings: bounded(warnings.concat(bundle.warnings)) }, parts };
}

/** For fragments gathered from several files. Of two at one location, the higher version counts, else the later. */
export function resolveFragments(received: ReceivedFragment[]): Bundle {
  const newest = new Map<string | number, ReceivedFragment>();
  for (const [position, fragment] of received.entries()) {
    const key = fragment.location ? locationKey(fragment.location) : position;
    const known = newest.get(key);
    if (!known || supersedes(fragment, known)) newest.set(key, fragment);
  }
  const fragments = [...newest.values()];
  const services = new Map<string, ReceivedService>();
  const warnings: string[] = [];
  for (const usd of fragments) {
    for (const service of usd.content.kind === 'usd' ? usd.content.services : []) {
      const warn = (fault: string): void => void warnings.push(`The service ${quote(service.serviceId)} ${fault}`);
      const known = services.get(service.serviceId);
      const [form] = service.mbs?.forms ?? [];
      // The two forms of TS 26.517 say the same, and the first counts.
      if (known?.mbs && form && !known.mbs.forms.includes(form)) {
        known.mbs = { ...known.mbs, forms: [...known.mbs.forms, form] };
        known.fragmentLocations.push(usd.location);
        continue;
      }
      const resolved = resolveService(service, usd, new References(newest, usd, warn));
      const joined = known && areParts(known, resolved) ? joinParts(known, resolved) : undefined;
      if (known && !joined) warn('is described twice; the later description counts');
      services.set(service.serviceId, joined ? { ...joined, kind: kindOf(joined, joined.sessions) } : resolved);
    }
  }
  return { services: [...services.values()], fragments, warnings };
}

/** A damaged copy never displaces one that can be read. */
function supersedes(later: ReceivedFragment, known: ReceivedFragment): boolean {
  if (known.content.kind === 'damaged') return true;
  return later.content.kind !== 'damaged' && (later.version ?? Infinity) >= (known.version ?? 0);
}

/** Follows the references of one service, and notes where they lead. */
class References {
  readonly found = new Set<string>();

  constructor(
    private readonly fragments: Map<string | number, ReceivedFragment>,
    private readonly usd: ReceivedFragment,
    readonly warn: (fault: string) => void,
  ) {
    this.found.add(usd.location);
  }

  find(uri: string): ReceivedFragment | undefined {
    const fragment = this.fragments.get(locationKey(uri, this.usd.location)) ?? this.fragments.get(locationKey(uri));
    if (fragment) this.found.add(fragment.location);
    return fragment;
  }

  follow<Kind extends FragmentContent['kind']>(kind: Kind, uri: string | undefined): ContentOf<Kind> | undefined {
    if (uri === undefined) return undefined;
    const content = this.find(uri)?.content;
    if (content?.kind === kind) return content as ContentOf<Kind>;
    const state = !content ? 'not in the bundle' : content.kind === 'damaged' ? 'damaged' : 'another kind of fragment';
    this.warn(`lacks its ${kind === 'sdp' ? 'SDP' : kind}: ${quote(uri)} is ${state}`);
    return undefined;
  }
}

function resolveService(service: UserService, usd: ReceivedFragment, references: References): ReceivedService {
  const { deliveryMethods, ...described } = service;
  if (deliveryMethods.length === 0)
    references.warn(`has no ${service.mbs ? 'distributionSessionDescription' : 'deliveryMethod'}`);
  const resolved = deliveryMethods.map((method) => ({
    ...method,
    sdp: references.follow('sdp', method.sdpUri)?.sdp,
    procedures: method.procedures ?? references.follow('procedures', method.proceduresUri)?.procedures,
  }));
  const fecSdp = references.follow('sdp', service.fecDescriptionUri)?.sdp;
  const sessions = resolved.map((session) => ({ ...session, fecSdp }));
  const schedules = references.follow('schedule', service.scheduleUri)?.schedules;
  const schedule = service.schedule ?? (schedules && scheduleOf(service.serviceId, schedules));
  const reporting = [references.follow('procedures', service.consumptionReportingUri), ...sessions];
  // Manifests may come in the session instead, so their absence is no fault.
  const patterns = deliveryMethods.flatMap((method) => method.broadcastPatterns);
  for (const uri of [service.mpdUri, ...service.appServices.map((app) => app.uri), ...patterns]) {
    if (uri !== undefined) references.find(uri);
  }
  return {
    ...described,
    kind: kindOf(service, sessions),
    serviceAreas: [...new Set([...service.availability, ...sessions].flatMap((entry) => entry.serviceAreas))],
    sessions,
    serviceClass: service.serviceClass ?? schedule?.serviceClass,
    schedule,
    filters: references.follow('filter', schedule?.filterUri)?.filters,
    consumptionReporting: reporting.map((holder) => holder?.procedures?.consumptionReport).find(Boolean),
    version: usd.version,
    validFromSeconds: usd.validFromSeconds,
    validUntilSeconds: usd.validUntilSeconds,
    fragmentLocations: [...references.found],
  };
}

/** Any number of services may share one document, which is therefore indexed once. */
const scheduleIndexes = new WeakMap<ReceivedSchedule[], Map<string | undefined, ReceivedSchedule>>();

/** The service's own, or else the one that names no service. */
function scheduleOf(serviceId: string, schedules: ReceivedSchedule[]): ReceivedSchedule | undefined {
  const index = scheduleIndexes.get(schedules) ?? new Map(schedules.map((schedule) => [schedule.serviceId, schedule]));
  scheduleIndexes.set(schedules, index);
  return index.get(serviceId) ?? index.get(undefined);
}

function kindOf(service: Omit<UserService, 'deliveryMethods'>, sessions: ReceivedSession[]): ReceivedService['kind'] {
  if (service.requiredCapabilities.includes(CAPABILITY.transparentDelivery)) return 'transport';
  const hasManifest = service.appServices.some(({ mimeType }) => isDash(mimeType) || isHls(mimeType));
  if (hasManifest || service.mpdUri) return 'application';
  const protocols = sessions.flatMap(({ sdp }) => sdp?.flows.map((flow) => flow.protocol) ?? []);
  if (protocols.length === 0 || protocols.some((protocol) => protocol.startsWith('FLUTE'))) return 'files';
  return protocols.some((protocol) => protocol.includes('RTP')) ? 'streaming' : 'transport';
}

function bounded(warnings: string[]): string[] {
  const excess = warnings.length - MAX_WARNINGS;
  return excess > 0 ? [...warnings.slice(0, MAX_WARNINGS), `${excess} more warnings are left out`] : warnings;
}
