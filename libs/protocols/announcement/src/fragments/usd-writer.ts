// Writes a User Service Description, in the order of its schema.
import { element, OWN_NAMESPACE, writeXml, type XmlNode } from '@bmsc/xml';
import type { AppService, Availability, DeliveryMethod, MoodConfiguration, RadioParameters, UserService } from './usd';
import { DELIMITER, languageTag, list, SCHEMA_VERSION_NAMESPACE } from './xml-values';

const SCHEMA_VERSION = 6;
/** Some receivers match these prefixes literally. */
const PREFIXES = { r7: '2007', r8: '2008', r9: '2009', r12: '2013', r14: '2017', r16: '2020' };
const namespaceOf = (year: string): string => `urn:3GPP:metadata:${year}:MBMS:userServiceDescription`;

export function writeUsd(service: UserService): string {
  const description = serviceElement(service);
  const used = prefixesIn(description, new Set());
  const namespaces: Record<string, string> = { xmlns: namespaceOf('2005'), 'xmlns:sv': SCHEMA_VERSION_NAMESPACE };
  for (const [prefix, year] of Object.entries(PREFIXES)) {
    if (used.has(prefix)) namespaces[`xmlns:${prefix}`] = namespaceOf(year);
  }
  if (used.has('bmsc')) namespaces['xmlns:bmsc'] = OWN_NAMESPACE;
  return writeXml(
    element('bundleDescription', { ...namespaces, fecDescriptionURI: service.fecDescriptionUri }, [
      description,
      element('sv:schemaVersion', {}, SCHEMA_VERSION),
    ]),
  );
}

/** Declaring only the namespaces in use shortens every carousel cycle. */
function prefixesIn(node: XmlNode, found: Set<string>): Set<string> {
  found.add(node.name.split(':')[0]);
  for (const [name, value] of Object.entries(node.attributes)) {
    if (value !== undefined) found.add(name.split(':')[0]);
  }
  for (const item of Array.isArray(node.content) ? node.content : []) {
    if (item) prefixesIn(item, found);
  }
  return found;
}

function serviceElement(service: UserService): XmlNode {
  const { requiredCapabilities, availability, mpdUri, scheduleUri, consumptionReportingUri } = service;
  const [firstApp, ...otherApps] = service.appServices.map(appElement);
  const aside = service.deliveryMethods.filter(({ isAside }) => isAside);
  const attributes = {
    serviceId: service.serviceId,
    'r7:serviceClass': service.serviceClass,
    'r14:romService': service.receiveOnly || undefined,
    'bmsc:isPart': service.isPart || undefined,
  };
  return element('userServiceDescription', attributes, [
    ...service.names.map(({ name, lang }) => element('name', { lang: lang ? languageTag(lang) : undefined }, name)),
    ...list('serviceLanguage', service.languages.map(languageTag)),
    requiredCapabilities.length > 0 && element('requiredCapabilities', {}, list('feature', requiredCapabilities)),
    ...service.deliveryMethods.filter(({ isAside }) => !isAside).map((method) => deliveryElement(method, aside)),
    !!mpdUri && element('r9:mediaPresentationDescription', {}, list('r9:mpdURI', [mpdUri])),
    !!scheduleUri && element('r9:schedule', {}, list('r9:scheduleDescriptionURI', [scheduleUri])),
    availability.length > 0 && element('r9:availabilityInfo', {}, availability.map(bindingElement)),
    DELIMITER,
    firstApp,
    service.mood && moodElement(service.mood),
    !!consumptionReportingUri &&
      element('r12:consumptionReporting', { consumptionReportingURI: consumptionReportingUri }),
    DELIMITER,
    DELIMITER,
    service.radio.length > 0 && element('r16:ROMSvcRfParams', {}, service.radio.map(frequencyElement)),
    ...otherApps,
    DELIMITER,
  ]);
}

function deliveryElement(method: DeliveryMethod, aside: DeliveryMethod[] = []): XmlNode {
  const { broadcastPatterns, unicastPatterns, timeShift, isAside } = method;
  const areas = list(isAside ? 'bmsc:area' : 'r12:serviceArea', method.serviceAreas);
  const attributes = {
    sessionDescriptionURI: method.sdpUri,
    associatedProcedureDescriptionURI: method.proceduresUri,
    'bmsc:bearerInactive': method.bearerInactive || undefined,
  };
  return element(isAside ? 'bmsc:otherSession' : 'deliveryMethod', attributes, [
    timeShift &&
      element(
        'r8:alternativeAccessDelivery',
        { timeShiftingBuffer: timeShift.seconds },
        list('r8:unicastAccessURI', [timeShift.uri]),
      ),
    DELIMITER,
    broadcastPatterns.length > 0 && element('r12:broadcastAppService', {}, [...patterns(broadcastPatterns), ...areas]),
    unicastPatterns.length > 0 && element('r12:unicastAppService', {}, patterns(unicastPatterns)),
    ...areas,
    DELIMITER,
    DELIMITER,
    ...aside.map((other) => deliveryElement(other)),
  ]);
}

/** The EARFCN is its content, as 11.2.1.2 and TS 26.347 F.3 have it, though the schema gives the element none. */
function frequencyElement({ earfcn, subcarrierSpacingKhz, bandwidthMhz }: RadioParameters): XmlNode {
  return element('r16:Frequency', { subcarrierSpacing: subcarrierSpacingKhz, bandwidth: bandwidthMhz }, earfcn);
}

/** Without a proxy server, the header goes to the server of the content. */
function moodElement({ locationType, requests }: MoodConfiguration): XmlNode {
  const rule = element('r12:dASHContent', { rule: requests === 'segments' ? 1 : 2 });
  return element('r12:mooDConfiguration', { locationType }, [element('r12:mooDHeaderAttachment', {}, [rule])]);
}

function bindingElement({ serviceAreas, earfcns }: Availability): XmlNode {
  return element('r9:infoBinding', {}, [
    ...list('r9:serviceArea', serviceAreas),
    ...list('r9:radioFrequency', earfcns),
  ]);
}

function appElement(app: AppService): XmlNode {
  return element(
    'r12:appService',
    { appServiceDescriptionURI: app.uri, mimeType: app.mimeType, 'bmsc:standIn': app.isStandIn },
    [
      ...app.identicalContent.map((group) => element('r12:identicalContent', {}, patterns(group))),
      ...app.alternativeContent.map((group) => element('r12:alternativeContent', {}, patterns(group))),
    ],
  );
}

function patterns(values: string[]): XmlNode[] {
  return list('r12:basePattern', values);
}
