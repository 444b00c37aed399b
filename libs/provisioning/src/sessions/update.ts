// Applies a provider's update to a session's properties, with the rules that span several of them.
import { asPatch, valueAt } from '../input/patch';
import { isObject, read, type JsonObject } from '../input/resource';
import { settleMbs } from '../mbs/rules';
import { recurrenceEnd } from '../mbs/schedule';
import type { System } from '../mbs/schema';
import { invalid } from '../problem';
import type { Feature } from '../services/features';
import { typedDocument } from './choose-type';
import { readFecSdp, writeFecSdp } from './fec';
import { settlePackets } from './packets/rules';
import { checkReception } from './reception-rules';
import { sessionSchema, type SessionProperties, type SessionView } from './session';
import { packetSetupOf, rulesOf } from './session-types';
import { checkTranscode } from './transcode-rules';
import type { CurrentSession, FeatureUse, SessionUpdate } from './type-rules';

const HOUR_SECONDS = 3600;

/** Whether a body is a session that was read and is sent back whole. Only its `edits` count then. */
export const isSentBack = (body: unknown): body is JsonObject => isObject(body) && 'session-state' in body;

/** With no current session, gives the properties of a new one. */
export function updateSession(
  current: CurrentSession | undefined,
  body: unknown,
  nowSeconds: number,
  system: System = 'mbms',
): SessionUpdate {
  const patch = asPatch(body);
  const merged = read(sessionSchema, typedDocument(current, patch));
  const properties = { ...merged, ...settleTimes(merged, patch, current, nowSeconds) } as SessionProperties;
  settleMbs(properties, system, patch);
  settleFec(properties, patch);
  checkProfile(properties);
  checkQoeReporting(properties);
  checkReception(properties);
  settlePackets(properties, packetSetupOf(properties), patch);
  checkTranscode(properties, packetSetupOf(properties));
  if (!properties['mc-extension']) {
    if (patch['qos-information']) throw invalid('qos-information', 'needs mc-extension to be true');
    delete properties['qos-information'];
  }
  const type = properties['session-type'];
  return rulesOf(type).settle(properties, current?.properties['session-type'] === type ? current : undefined);
}

function settleTimes(
  merged: SessionView,
  patch: JsonObject,
  current: CurrentSession | undefined,
  nowSeconds: number,
): Pick<SessionProperties, 'session-start' | 'session-stop'> {
  const start = merged['session-start'] ?? nowSeconds + HOUR_SECONDS;
  const before = current?.properties;
  let stop = merged['session-stop'];
  // A stop time that was the default follows a start that moves past it.
  const wasDefault = before && !('session-stop' in patch) && stop === before['session-start'] + HOUR_SECONDS;
  const followsRecurrence =
    before?.['x-bmsc'].mbs?.recurrence && !('session-stop' in patch) && stop === recurrenceEnd(before);
  if (merged['x-bmsc'].mbs?.recurrence && (stop === undefined || wasDefault || followsRecurrence)) {
    stop = recurrenceEnd({ ...merged, 'session-start': start } as SessionProperties);
  } else if (stop === undefined || (wasDefault && stop !== null && stop <= start)) {
    stop = (start + HOUR_SECONDS > nowSeconds ? start : nowSeconds) + HOUR_SECONDS;
  }
  if (stop !== null && stop <= start) throw invalid('session-stop', `must lie after session-start, which is ${start}`);
  if (stop !== null && stop <= nowSeconds && !current) {
    throw invalid('session-stop', `lies in the past; the time now is ${nowSeconds}`);
  }
  if (current?.state === 'Session Active' && start > nowSeconds) {
    throw invalid('session-start', 'cannot move into the future once the session is active', 409);
  }
  const announce = merged['service-announcement-start-time'];
  const announceChanged = announce !== before?.['service-announcement-start-time'];
  if (announce !== undefined && announceChanged && announce > Math.max(start, nowSeconds)) {
    throw invalid('service-announcement-start-time', `must not lie after session-start, which is ${start}`);
  }
  return { 'session-start': start, 'session-stop': stop };
}

/** Whichever spelling the update used rewrites the other. */
function settleFec(properties: SessionProperties, patch: JsonObject): void {
  const own = properties['x-bmsc'];
  const short = valueAt(patch, 'x-bmsc', 'fec');
  if (!('fec' in patch)) {
    if (short === undefined && patch['x-bmsc'] !== null) return;
    if (properties.fec) properties.fec = short ? writeFecSdp(own.fec) : undefined;
    return;
  }
  properties.fec = properties.fec?.trim() ? properties.fec : undefined;
  const wish = properties.fec ? readFecSdp(properties.fec) : {};
  const given = Object.entries(own.fec).filter(([key, value]) => value !== undefined && valueAt(short, key) != null);
  own.fec = { ...Object.fromEntries(given), ...wish };
  if (given.some(([key, value]) => valueAt(own.fec, key) !== value)) {
    throw invalid('fec', 'disagrees with x-bmsc.fec; give one of the two');
  }
}

function checkQoeReporting({ 'qoe-reporting-configuration': qoe, 'x-bmsc': own }: SessionProperties): void {
  const type = own['reception-reporting']?.type;
  if (!qoe?.metrics.length || type === undefined || type.startsWith('StaR')) return;
  throw invalid(
    'x-bmsc.reception-reporting.type',
    `must be StaR, StaR-all or StaR-only to carry QoE metrics, not ${type}`,
  );
}

function checkProfile({ 'x-bmsc': own }: SessionProperties): void {
  if (own.profile !== '5g-mag') return;
  if ((own.fec.scheme ?? 'none') !== 'none')
    throw invalid('x-bmsc.fec.scheme', 'must be "none" under the 5g-mag profile');
  if (own['content-encoding'] === 'gzip') {
    throw invalid('x-bmsc.content-encoding', 'must be "identity" under the 5g-mag profile');
  }
}

/** Refuses the use of a feature that the service's negotiation left out. */
export function checkFeatures(update: SessionUpdate, accepted: Feature[] | null): void {
  const { properties } = update;
  const uses: FeatureUse[] = [
    ...rulesOf(properties['session-type']).features(update),
    ['FEC', 'fec', properties.fec],
    ['ROHC', 'header-compression', properties['header-compression']?.length],
    ['MCExtension', 'mc-extension', properties['mc-extension']],
  ];
  for (const [feature, name, used] of uses) {
    if (used && accepted && !accepted.includes(feature)) {
      throw invalid(name, `needs the feature ${feature}, which was not negotiated for this service`, 403);
    }
  }
}
