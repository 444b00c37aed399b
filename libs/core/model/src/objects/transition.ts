// The life of a delivery object: for each event, the states in which it counts and the rule that applies.
import * as air from './air-rules';
import type { Circumstances, ObjectEvent, ObjectEventType, Rule, Step } from './events';
import * as ingest from './ingest-rules';
import { DUE_ON_AIR, OBJECT_STATES, ON_ITS_WAY, SENDABLE, type DeliveryObject, type ObjectState } from './object';
import * as preparation from './preparation-rules';

const ANY = OBJECT_STATES;
const IN_PREPARATION: ObjectState[] = ['fetched', 'preparing'];
const WITH_CONTENT = ANY.filter((state) => !['pending', 'fetching', 'fetch failed'].includes(state));

const LIFE: { [Type in ObjectEventType]: [from: readonly ObjectState[], rule: Rule<Type>] } = {
  listed: [ANY, ingest.listed],
  relocated: [ANY, ingest.relocated],
  'fetch-wanted': [ANY, ingest.fetchWanted],
  'fetch-started': [['pending', 'fetch failed'], () => ({ set: { status: 'fetching' } })],
  'fetch-unchanged': [ANY, ingest.fetchUnchanged],
  'fetch-failed': [ANY, ingest.fetchFailed],
  arrived: [ANY, ingest.arrived],
  'role-changed': [ANY, ingest.roleChanged],
  'work-replanned': [ANY, ingest.workReplanned],

  'preparation-started': [['fetched'], () => ({ set: { status: 'preparing' } })],
  'preparation-postponed': [IN_PREPARATION, preparation.preparationPostponed],
  'preparation-failed': [IN_PREPARATION, preparation.preparationFailed],
  'conversion-needed': [IN_PREPARATION, preparation.conversionNeeded],
  converted: [['preparing'], preparation.converted],
  prepared: [IN_PREPARATION, preparation.prepared],
  'encoding-changed': [WITH_CONTENT, preparation.encodingChanged],
  'conversion-changed': [[...IN_PREPARATION, 'prepare failed', ...SENDABLE], preparation.conversionChanged],
  damaged: [WITH_CONTENT, preparation.damaged],

  numbered: [SENDABLE, (_, { toi, toiFingerprint }) => ({ set: { toi, toiFingerprint } })],
  queued: [SENDABLE, (_, { turn }) => ({ set: { turn } })],
  // These two may speak of an earlier version, whatever has become of the object since.
  started: [ANY, air.started],
  sent: [ANY, air.sent],
  'transmission-failed': [SENDABLE, air.transmissionFailed],
  interrupted: [DUE_ON_AIR, air.interrupted],
  'clock-set-back': [ANY, air.clockSetBack],
  'miss-foreseen': [[...ON_ITS_WAY, 'fetch failed', ...DUE_ON_AIR], air.missForeseen],
  'start-moved': [[...ON_ITS_WAY, 'fetch failed', ...DUE_ON_AIR], air.startMoved],
  'repair-wanted': [['sent'], air.repairWanted],
  'left-to-unicast': [DUE_ON_AIR, air.leftToUnicast],

  'session-started': [['fetch failed'], ingest.sessionStarted],
  'session-ended': [ANY, air.sessionEnded],
  removed: [ANY, air.removed],
  purged: [WITH_CONTENT, air.purged],
};

export const OBJECT_EVENTS = Object.keys(LIFE) as ObjectEventType[];

/** The states in which an event can change anything. */
export function statesFor(type: ObjectEventType): readonly ObjectState[] {
  return LIFE[type][0];
}

/** Undefined when the event means nothing to the object as it is. */
export function transition<Type extends ObjectEventType>(
  object: DeliveryObject,
  event: ObjectEvent<Type>,
  circumstances: Circumstances,
): Step | undefined {
  const [from, rule] = LIFE[event.type];
  return from.includes(object.status) ? rule(object, event, circumstances) : undefined;
}
