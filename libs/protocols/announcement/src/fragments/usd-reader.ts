// Reads a User Service Description of TS 26.346 or TS 26.517 A.1.1, whatever the order of its elements.
import {
  BOOLEAN,
  child,
  children,
  DECIMAL,
  each,
  INTEGER,
  optional,
  quote,
  required,
  TEXT,
  type ValueType,
  type XmlElement,
} from '@bmsc/xml';
import { readBinding } from '../mbs/availability-reader';
import { reasonOf } from '../reason';
import type { AppService, Availability, DeliveryMethod, MoodConfiguration, RadioParameters, UserService } from './usd';

const AREA_LIST: ValueType<number[]> = {
  expected: 'whole numbers with spaces between them',
  parse(text) {
    const areas = text.split(/\s+/).map((area) => INTEGER.parse(area));
    return areas.every((area) => area !== undefined) ? areas : undefined;
  },
};

/** A service that cannot be read is named in `faults`, and the others are kept. */
export function readUsd(root: XmlElement): { services: UserService[]; faults: string[] } {
  const services: UserService[] = [];
  const faults: string[] = [];
  for (const description of children(root, 'userServiceDescription')) {
    try {
      services.push({ ...readService(description), fecDescriptionUri: optional(root, '@fecDescriptionURI', TEXT) });
    } catch (error) {
      faults.push(`the service ${quote(description.attributes.get('serviceId') ?? '')} is skipped: ${reasonOf(error)}`);
    }
  }
  if (services.length + faults.length === 0) faults.push('bundleDescription holds no userServiceDescription');
  return { services, faults };
}

function readService(service: XmlElement): UserService {
  const isMbs = /:MBS:/i.test(service.namespace) || child(service, 'distributionSessionDescription') !== undefined;
  const methods = children(service, isMbs ? 'distributionSessionDescription' : 'deliveryMethod');
  const bindings = children(child(service, 'availabilityInfo'), 'infoBinding');
  const availability = (isMbs ? [] : bindings).map((binding) => ({
    serviceAreas: each(binding, 'serviceArea', INTEGER),
    earfcns: each(binding, 'radioFrequency', INTEGER),
  }));
  const radio = [service, ...methods].map((parent) => child(parent, 'ROMSvcRfParams')).find(Boolean);
  return {
    serviceId: required(service, '@serviceId', TEXT),
    serviceClass: optional(service, '@serviceClass', TEXT),
    names: children(service, 'name').map((name) => ({ name: name.text, lang: optional(name, '@lang', TEXT) })),
    languages: each(service, 'serviceLanguage', TEXT),
    requiredCapabilities: each(child(service, 'requiredCapabilities'), 'feature', INTEGER),
    receiveOnly: optional(service, '@romService', BOOLEAN) ?? false,
    ...(optional(service, '@isPart', BOOLEAN) && { isPart: true }),
    radio: readRadio(children(radio, 'Frequency'), availability[0]?.earfcns ?? []),
    availability,
    deliveryMethods: readDeliveryMethods(methods, availability),
    appServices: [...children(service, 'appService'), ...children(service, 'appServiceDescription')]
      .filter((app) => !optional(app, '@standIn', BOOLEAN))
      .map(readAppService),
    mpdUri: optional(child(service, 'mediaPresentationDescription'), 'mpdURI', TEXT),
    scheduleUri:
      optional(child(service, 'schedule'), 'scheduleDescriptionURI', TEXT) ??
      optional(child(service, 'scheduleDescription'), '@scheduleDescriptionURI', TEXT),
    consumptionReportingUri: optional(child(service, 'consumptionReporting'), '@consumptionReportingURI', TEXT),
    mood: readMood(child(service, 'mooDConfiguration')),
    ...(isMbs && { mbs: { forms: ['XML'], availability: bindings.map(readBinding) } }),
  };
}

/** TS 26.347 F.3 spells `subCarrierSpacing`. A sender that follows the schema has the EARFCNs in `r9:radioFrequency` alone. */
function readRadio(frequencies: XmlElement[], earfcns: number[]): RadioParameters[] {
  const paired = frequencies.length === earfcns.length ? earfcns : [];
  return frequencies.map((frequency, position) => ({
    earfcn: optional(frequency, '.', INTEGER) ?? paired.at(position),
    subcarrierSpacingKhz:
      optional(frequency, '@subCarrierSpacing', DECIMAL) ?? required(frequency, '@subcarrierSpacing', DECIMAL),
    bandwidthMhz: required(frequency, '@bandwidth', DECIMAL),
  }));
}

/** A lone method without areas has those of the service, which is all that profile 1a can say. */
function readDeliveryMethods(elements: XmlElement[], availability: Availability[]): DeliveryMethod[] {
  const methods = elements.map(readDeliveryMethod);
  if (methods.length === 1 && methods[0].serviceAreas.length === 0)
    methods[0].serviceAreas = [...new Set(availability.flatMap(({ serviceAreas }) => serviceAreas))];
  const aside = elements.flatMap((method) => children(method, 'otherSession'));
  return methods.concat(
    aside.map((other) => ({ ...readDeliveryMethod(other), serviceAreas: each(other, 'area', INTEGER), isAside: true })),
  );
}

function readDeliveryMethod(method: XmlElement): DeliveryMethod {
  const broadcast = [...children(method, 'broadcastAppService'), ...children(method, 'mbsAppService')];
  const unicast = [...children(method, 'unicastAppService'), ...children(method, 'supplementaryUnicastAppService')];
  const access = child(method, 'alternativeAccessDelivery');
  const uri = each(access, 'unicastAccessURI', TEXT).at(0);
  const seconds = optional(access, '@timeShiftingBuffer', INTEGER);
  const areas =
    optional(method, '@p-serviceArea', AREA_LIST) ??
    [method, ...broadcast].flatMap((parent) => each(parent, 'serviceArea', INTEGER));
  return {
    sdpUri: required(method, '@sessionDescriptionURI', TEXT),
    proceduresUri:
      optional(method, '@associatedProcedureDescriptionURI', TEXT) ??
      optional(method, '@objectRepairParametersURI', TEXT),
    dataNetworkName: optional(method, '@dataNetworkName', TEXT),
    serviceAreas: [...new Set(areas)],
    plmn: optional(method, '@PLMN', TEXT),
    group: optional(method, '@group', INTEGER),
    broadcastPatterns: broadcast.flatMap(patternsOf),
    unicastPatterns: unicast.flatMap(patternsOf),
    timeShift: uri && seconds ? { uri, seconds } : undefined,
    bearerInactive: optional(method, '@bearerInactive', BOOLEAN),
  };
}

function readMood(mood: XmlElement | undefined): MoodConfiguration | undefined {
  const rule = optional(child(child(mood, 'mooDHeaderAttachment'), 'dASHContent'), '@rule', INTEGER);
  const locationType = optional(mood, '@locationType', TEXT) ?? '';
  return mood && { locationType, requests: rule === 2 ? 'manifests' : 'segments' };
}

function readAppService(app: XmlElement): AppService {
  return {
    uri: optional(app, '@mediaManifestDescriptionURI', TEXT) ?? required(app, '@appServiceDescriptionURI', TEXT),
    mimeType: required(app, '@mimeType', TEXT),
    identicalContent: children(app, 'identicalContent').map(patternsOf),
    alternativeContent: children(app, 'alternativeContent').map(patternsOf),
  };
}

function patternsOf(parent: XmlElement): string[] {
  return each(parent, 'basePattern', TEXT);
}
