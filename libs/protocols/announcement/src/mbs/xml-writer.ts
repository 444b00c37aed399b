// Writes the XML form of a 5G announcement: TS 26.517 A.1.
import { element, writeXml, type XmlNode } from '@bmsc/xml';
import { type Procedure, repairElement } from '../fragments/procedures';
import {
  deliveryElement,
  occurrenceElements,
  overrideElement,
  type RecurringSession,
  type ScheduledFile,
} from '../fragments/schedule';
import type { AppService } from '../fragments/usd';
import { languageTag, list } from '../fragments/xml-values';
import type { MbsService, MbsSession } from './distribution';
import { CONFORMANCE_PROFILE, type MbsAvailability, type TrackingArea } from './model';

const NAMESPACES = {
  usd: 'urn:3GPP:metadata:2022:MBS:userServiceDescription',
  repair: 'urn:3gpp:metadata:2022:MBS:associatedProcedure',
  schedule: 'urn:3gpp:metadata:2022:MBS:scheduleDescription',
};

const patterns = (values: string[]): XmlNode[] => list('basePattern', values);

export function writeMbsUsd(service: MbsService, appServices: AppService[]): string {
  const { serviceId, serviceClass, names = [], languages = [], sessions } = service;
  const bindings = new Map(sessions.map(({ availability }) => [JSON.stringify(availability), availability]));
  const known = [...bindings.values()].filter(({ frequencies }) => frequencies.length > 0);
  return writeXml(
    element('bundleDescription', { xmlns: NAMESPACES.usd, 'xmlns:sd': NAMESPACES.schedule }, [
      element('userServiceDescription', { serviceId, serviceClass }, [
        ...names.map(({ name, lang }) => element('name', { lang: lang && languageTag(lang) }, name)),
        ...list('serviceLanguage', languages.map(languageTag)),
        ...sessions.map(distributionElement),
        ...appServices.map(appElement),
        known.length > 0 && element('availabilityInfo', {}, known.map(bindingElement)),
        // 5.2.7 asks for this element, and the schema has room for it only in another namespace.
        element('sd:scheduleDescription', { scheduleDescriptionURI: service.scheduleUri }),
      ]),
    ]),
  );
}

function distributionElement(session: MbsSession): XmlNode {
  const { broadcastPatterns, unicastPatterns } = session;
  const attributes = {
    conformanceProfile: CONFORMANCE_PROFILE,
    sessionDescriptionURI: session.sdpUri,
    objectRepairParametersURI: session.repairUri,
    dataNetworkName: session.dataNetworkName,
  };
  return element('distributionSessionDescription', attributes, [
    broadcastPatterns.length > 0 && element('mbsAppService', {}, patterns(broadcastPatterns)),
    unicastPatterns.length > 0 && element('unicastAppService', {}, patterns(unicastPatterns)),
  ]);
}

function appElement({ uri, mimeType, identicalContent, alternativeContent }: AppService): XmlNode {
  return element('appService', { mediaManifestDescriptionURI: uri, mimeType }, [
    ...identicalContent.map((group) => element('identicalContent', {}, patterns(group))),
    ...alternativeContent.map((group) => element('alternativeContent', {}, patterns(group))),
  ]);
}

function bindingElement({ trackingAreas, frequencies }: MbsAvailability): XmlNode {
  const whole = trackingAreas
    .filter(({ cells }) => cells.length === 0)
    .map((area) => placeElement('tai', area, 'tac', area.tac));
  const cells = trackingAreas.flatMap((area) =>
    area.cells.map((cell) =>
      element('ncgiTai', {}, [
        placeElement('tai', area, 'tac', area.tac),
        placeElement('ncgi', area, 'nrCellId', cell),
      ]),
    ),
  );
  const lists = [whole.length > 0 && element('taiList', {}, whole), cells.length > 0 && element('ncgiList', {}, cells)];
  return element('infoBinding', {}, [
    trackingAreas.length > 0 && element('mbsServiceArea', {}, lists),
    ...list('radioFrequency', frequencies),
  ]);
}

function placeElement(name: string, { mcc, mnc, nid }: TrackingArea, codeName: string, code: string): XmlNode {
  return element(name, {}, [
    element('plmnId', {}, [element('mcc', {}, mcc), element('mnc', {}, mnc)]),
    element(codeName, {}, code),
    nid !== undefined && element('nid', {}, nid),
  ]);
}

/** Without a procedure, the document withdraws an earlier one. */
export function writeRepairParameters(repair: Procedure | undefined): string {
  return writeXml(
    element('associatedProcedureDescription', { xmlns: NAMESPACES.repair }, [repair && repairElement(repair)]),
  );
}

export function writeMbsSchedule({ serviceId, serviceClass, sessions }: MbsService): string {
  return writeXml(
    element('scheduleDescription', { xmlns: NAMESPACES.schedule }, [
      element('serviceSchedule', { serviceId, serviceClass }, [
        ...sessions.flatMap(({ schedule, sdpUri }) => schedule.sessions.map((one) => sessionElement(one, sdpUri))),
        ...sessions.flatMap(({ schedule }) => schedule.overrides.map(overrideElement)),
        ...sessions.flatMap(({ schedule }) => schedule.files.map(objectElement)),
      ]),
    ]),
  );
}

function sessionElement(session: RecurringSession, sessionDescriptionURI: string): XmlNode {
  return element('sessionSchedule', { sessionDescriptionURI }, occurrenceElements(session));
}

function objectElement({ uri, etag, deliveries = [] }: ScheduledFile): XmlNode {
  return element('objectSchedule', { objectEtag: etag }, [
    element('objectURI', {}, uri),
    ...deliveries.map(deliveryElement),
  ]);
}
