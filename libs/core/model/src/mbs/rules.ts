// The rules of a 5G session.
import { quote } from '../problem';
import type { MbsChoices, OperatingMode } from '../types/mbs';
import { refuse, type Field } from '../types/refusal';
import { isMbs, type System } from '../types/service';
import type { Carousel, ConfigOf, SessionConfig, SessionType } from '../types/session';

const DEFAULT_DISTRIBUTION_OFFSET_MS = 10_000;
const DEFAULT_CLEAN_UP_SECONDS = 60;

/** The choices that only some session types have. */
const OF_SOME_TYPES: [keyof MbsChoices, Field, SessionType[]][] = [
  ['operatingMode', 'mbs.operatingMode', ['Files', 'Application']],
  ['objectManifestUrl', 'mbs.objectManifestUrl', ['Files']],
  ['ingestBaseUrl', 'mbs.ingestBaseUrl', ['Files']],
  ['distributionBaseUrl', 'mbs.distributionBaseUrl', ['Files']],
  ['distributionOffsetMs', 'mbs.distributionOffset', ['Application']],
  ['cleanUpSeconds', 'mbs.cleanUp', ['Files', 'Application']],
];

/** A 5G session's choices with the defaults that follow from its other fields. Undefined under MBMS. */
export function mbsOf(config: SessionConfig): MbsChoices | undefined {
  const { mbs } = config;
  if (!mbs) return undefined;
  if (config.type === 'Files') return { ...mbs, operatingMode: mbs.operatingMode ?? impliedMode(config) };
  if (config.type !== 'Application') return mbs;
  const offsetMs = mbs.distributionOffsetMs ?? (Math.ceil(config.maxDelayMs ?? 0) || DEFAULT_DISTRIBUTION_OFFSET_MS);
  const cleanUpSeconds = mbs.cleanUpSeconds ?? Math.max(DEFAULT_CLEAN_UP_SECONDS, Math.ceil(offsetMs / 500));
  return { ...mbs, operatingMode: 'streaming', distributionOffsetMs: offsetMs, cleanUpSeconds };
}

function impliedMode({ carousel, ingest }: ConfigOf<'Files'>): OperatingMode {
  if (carousel.mode !== 'none') return 'carousel';
  return ingest === 'push' ? 'single' : 'collection';
}

/** The manifest that stands for a Files session's list, of either format; empty for none. */
export function manifestUrlOf({ mbs, manifestUrl }: SessionConfig): string {
  return mbs?.objectManifestUrl ?? manifestUrl ?? '';
}

/** Gives the sessions of a 5G service their `mbs`, and refuses it to all others. */
export function normalizeMbs(wanted: SessionConfig, before: SessionConfig | undefined, system: System): SessionConfig {
  if (!isMbs(system)) {
    if (wanted.mbs) throw refuse('mbs', 'needs a service whose system is "mbs-broadcast" or "mbs-multicast"');
    return wanted;
  }
  refuseMbmsFeatures(wanted);
  const config = normalizeMode({ ...wanted, mbs: choicesOfType(wanted, before) }, before);
  const { distributionOffsetMs = 0, cleanUpSeconds = Infinity, ...mbs } = mbsOf(config) ?? {};
  if (cleanUpSeconds * 1000 <= distributionOffsetMs) {
    throw refuse('mbs.cleanUp', `is in seconds, and must exceed the distribution offset of ${distributionOffsetMs} ms`);
  }
  if (!mbs.ingestBaseUrl !== !mbs.distributionBaseUrl) {
    throw refuse('mbs', 'must have both an ingest base URL and a distribution base URL, or neither');
  }
  if (mbs.ingestBaseUrl && !mbs.objectManifestUrl) {
    throw refuse('mbs.ingestBaseUrl', 'needs an object manifest; listed files have display URLs of their own');
  }
  return config;
}

/** A choice that is left over from the session's earlier type is dropped. */
function choicesOfType({ mbs: wanted, type }: SessionConfig, before: SessionConfig | undefined): MbsChoices {
  const mbs = { ...wanted };
  for (const [name, field, types] of OF_SOME_TYPES) {
    if (types.includes(type)) continue;
    if (mbs[name] !== undefined && mbs[name] !== before?.mbs?.[name]) {
      throw refuse(field, `is for ${types.join(' and ')} sessions, not ${quote(type)}`);
    }
    delete mbs[name];
  }
  return mbs;
}

function refuseMbmsFeatures(config: SessionConfig): void {
  const unfiltered = 'its announcement has no filters (TS 26.517 5.2)';
  const uses: [field: Field, used: unknown, why: string][] = [
    ['compressedFlows', config.compressedFlows?.length, 'the RAN compresses headers (TS 26.517 7.2.3.1)'],
    ['qoeMetrics', config.qoeMetrics.length, 'its SDP has no QoE metrics (TS 26.517 6.2.2.1)'],
    [
      'receptionReporting.type',
      (config.receptionReporting?.type ?? 'none') !== 'none',
      'its announcement cannot ask for reports (TS 26.517 A.1.2)',
    ],
    [
      'contentEncoding',
      config.contentEncoding === 'gzip',
      'receivers would need Transfer-Length, which its FDT leaves out',
    ],
    ['alternativeTmgis', config.alternativeTmgis, 'its SDP has no alternative TMGI (TS 26.517 6.2.2.1)'],
    ['filter', config.filter, unfiltered],
    ['groupIds', config.groupIds.length, unfiltered],
    ['caching', config.caching, 'its FDT states the clean-up time'],
    ['repair.groups', config.repair?.groups, 'its FDT has no groups (TS 26.346 L.4)'],
    ['repair.broadcastAfter', config.repair?.broadcastAfter, 'its objects are repaired by byte ranges'],
    ['repair.servers', config.repair?.servers, 'its announcement cannot rank servers (TS 26.517 A.1.2)'],
    ['profile', config.profile === '5g-mag', 'the 5g-mag profile is that of MBMS receivers'],
  ];
  for (const [field, used, why] of uses) if (used) throw refuse(field, `is not for a 5G MBS service: ${why}`);
}

/** The operating mode and the carousel say the same, so whichever has changed rewrites the other. */
function normalizeMode(config: SessionConfig, before: SessionConfig | undefined): SessionConfig {
  const mode = config.mbs?.operatingMode;
  if (!mode) return config;
  const fitsType = (mode === 'streaming') !== (config.type === 'Files');
  const fitsCarousel = (mode === 'carousel') === ((config.carousel?.mode ?? 'none') !== 'none');
  if (fitsType && fitsCarousel) return config;
  if (mode === before?.mbs?.operatingMode) return { ...config, mbs: { ...config.mbs, operatingMode: undefined } };
  if (!fitsType || config.type !== 'Files') {
    const needed = mode === 'streaming' ? 'an Application' : 'a Files';
    throw refuse('mbs.operatingMode', `${quote(mode)} needs ${needed} session`);
  }
  const carousel: Carousel = { ...config.carousel, mode: mode === 'carousel' ? 'back-to-back' : 'none' };
  return { ...config, carousel };
}
