// Decides which capabilities of TS 26.346 11.9 a service may require, from the fragments that are written for it.
import { CONTENT_TYPES, type Fragment } from '../fragments/fragment';
import { CAPABILITY } from '../fragments/usd';
import { elementsNamed, namesOutsideProfile } from './vocabulary';

/** What the fragments cannot show: how they and the service's content travel. */
export interface Carriage {
  /** The provider hands the file out, and not the SACH (L.3A). */
  isSaFile: boolean;
  /** The file that holds the fragments is a gzip file (L.2.3). */
  isCompressed: boolean;
  /** Every session is of the transparent delivery method (8B). */
  isTransparent: boolean;
  /** No FDT has `Content-Encoding`, `Transfer-Length` or `Group` (L.4.2, L.4.4), and the schedule goes in band (L.2.6). */
  keepsDownloadProfile: boolean;
  /** The fragments hold the manifests and every initialization segment (L.3). True without a presentation. */
  hasWholePresentation: boolean;
}

export interface Claims {
  capabilities: number[];
  /** Why the service does not keep to profile 1b or 1c. */
  departures: string[];
}

const DESCRIPTIONS: string[] = [CONTENT_TYPES.usd, CONTENT_TYPES.schedule, CONTENT_TYPES.procedures];
/** No-Code and Raptor are all that L.4.7 makes a receiver decode. */
const OTHER_FEC = /^a=FEC-declaration:.*encoding-id=(?![01]\b)/m;
/** The spacing that a 5G Broadcast base receiver takes (ETSI TS 103 720 10.2). A main receiver takes them all. */
const BASE_SPACING = 'subcarrierSpacing="1.25"';

/** `fragments` are all that the announcement holds for one service, its USD first. */
export function claimsOf(fragments: Fragment[], carriage: Carriage): Claims {
  const usd = String(fragments[0].body);
  const sdps = fragments.flatMap(({ contentType, body }) => (contentType === CONTENT_TYPES.sdp ? String(body) : []));
  const departures = [
    ...announcementDepartures(usd, fragments, carriage),
    ...(carriage.isTransparent ? [] : downloadDepartures(usd, sdps, carriage)),
  ];
  const isKept = departures.length === 0;
  const profile = carriage.isSaFile ? CAPABILITY.announcementProfile1c : CAPABILITY.announcementProfile1b;
  // L.5 demands its capability of every transparent service, as receivers tell the delivery method by it.
  const capabilities = carriage.isTransparent ? [CAPABILITY.transparentDelivery] : isKept ? [profile] : [];
  // ETSI TS 103 720 5.5.3 has neither FEC nor header compression for transparent sessions.
  const isBare = !carriage.isTransparent || !sdps.some((sdp) => /^a=(FEC-declaration|3gpp-rohc):/m.test(sdp));
  return { capabilities: [...capabilities, ...(isKept && isBare ? receiverCategory(usd) : [])], departures };
}

const failed = (rules: [isKept: boolean, otherwise: string][]): string[] =>
  rules.flatMap(([isKept, otherwise]) => (isKept ? [] : otherwise));

function announcementDepartures(usd: string, fragments: Fragment[], { isCompressed }: Carriage): string[] {
  const outside = fragments.flatMap(({ contentType, body }) =>
    DESCRIPTIONS.includes(contentType) ? namesOutsideProfile(String(body)) : [],
  );
  const [service] = elementsNamed(usd, 'userServiceDescription');
  return failed([
    [isCompressed, 'L.2.3: the announcement is not compressed'],
    [fragments.every(({ location }) => /^https?:\/\//i.test(location)), 'L.2.3: a location is no HTTP URL'],
    [elementsNamed(usd, 'deliveryMethod').length === 1, 'L.2.5: it has more than one delivery method'],
    [service.includes(' r7:serviceClass="'), 'L.2.5: it has no class'],
    [outside.length === 0, `L.2.5 to L.2.7: it uses ${[...new Set(outside)].join(', ')}`],
  ]);
}

function downloadDepartures(usd: string, sdps: string[], carriage: Carriage): string[] {
  const media = sdps.map((sdp) => sdp.match(/^m=.*/gm) ?? []);
  const types = elementsNamed(usd, 'r12:appService').map((app) => /mimeType="([^";]*)/.exec(app)?.[1].toLowerCase());
  const known = ['application/dash+xml', 'application/vnd.apple.mpegurl'].filter((type) => types.includes(type));
  return failed([
    [media.every((lines) => lines.length === 1 && lines[0].includes(' FLUTE/UDP')), 'L.2.5: it is no download'],
    [known.length === types.length, 'L.2.5: its entry points are not one MPD and one master playlist at most'],
    [carriage.hasWholePresentation, 'L.3: a manifest or an initialization segment is not in the announcement'],
    [carriage.keepsDownloadProfile, 'L.4: its FDTs are outside the download profile'],
    [!sdps.some((sdp) => OTHER_FEC.test(sdp)), 'L.4.7: its FEC is neither No-Code nor Raptor'],
  ]);
}

function receiverCategory(usd: string): number[] {
  const carriers = elementsNamed(usd, 'r16:Frequency');
  if (carriers.length === 0) return [];
  const suitsBase = carriers.some((carrier) => carrier.includes(BASE_SPACING));
  return [suitsBase ? CAPABILITY.broadcastBaseReceiver : CAPABILITY.broadcastMainReceiver];
}
