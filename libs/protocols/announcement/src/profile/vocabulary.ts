// The elements and attributes that announcement profile 1a and those built on it admit (TS 26.346 L.2.5 to L.2.7).

const BACK_OFF = '@offsetTime @randomTimePeriod serviceURI';

/**
 * What each element may hold, under the prefixes of our writers. All else is outside the profile (L.1), so a writer
 * that learns a new element needs no entry here. The two of receive-only mode are those of ETSI TS 103 720 5.5.3.
 */
const ADMITTED = new Map(
  Object.entries({
    '': 'bundleDescription scheduleDescription associatedProcedureDescription',
    bundleDescription: 'userServiceDescription',
    userServiceDescription:
      '@serviceId @r7:serviceClass @r14:romService name serviceLanguage requiredCapabilities deliveryMethod ' +
      'r9:mediaPresentationDescription r9:schedule r9:availabilityInfo r12:appService r16:ROMSvcRfParams',
    name: '@lang',
    requiredCapabilities: 'feature',
    deliveryMethod:
      '@sessionDescriptionURI @associatedProcedureDescriptionURI @accessPointName r12:broadcastAppService',
    'r12:broadcastAppService': 'r12:basePattern',
    'r9:mediaPresentationDescription': 'r9:mpdURI',
    'r9:schedule': 'r9:scheduleDescriptionURI',
    'r9:availabilityInfo': 'r9:infoBinding',
    'r9:infoBinding': 'r9:serviceArea r9:radioFrequency',
    'r12:appService': '@appServiceDescriptionURI @mimeType',
    'r16:ROMSvcRfParams': 'r16:Frequency',
    'r16:Frequency': '@subcarrierSpacing @bandwidth',
    scheduleDescription: 'serviceSchedule',
    serviceSchedule: 'sessionSchedule sessionScheduleOverride fileSchedule',
    sessionSchedule: 'start stop index',
    sessionScheduleOverride: '@index @cancelled',
    fileSchedule: 'fileURI deliveryInfo',
    fileURI: '@cancelled',
    deliveryInfo: '@start @end',
    associatedProcedureDescription: 'postFileRepair postReceptionReport',
    postFileRepair: BACK_OFF,
    postReceptionReport: `${BACK_OFF} @samplePercentage @forceTimeIndependence @reportType`,
  }).map(([parent, names]) => [parent, new Set(names.split(' '))]),
);

/** Namespaces, versions and delimiters, and our own extensions, which every other receiver passes over. */
const NEUTRAL = /^@?(xmlns|sv:|bmsc:)/;
/** Our writer escapes `<`, `>` and `"` wherever they are not markup. */
const TAG = /<(\/?)([\w:]+)([^>]*?)(\/?)>/g;
const ATTRIBUTE = /([\w:-]+)="[^"]*"/g;

/** Of a document that `writeXml` gave: each name that the profile does not admit where it stands, once. */
export function namesOutsideProfile(xml: string): string[] {
  const outside = new Set<string>();
  const open = [''];
  const check = (parent: string, name: string): void => {
    const admitted = ADMITTED.get(parent)?.has(name) ?? false;
    if (!admitted && !NEUTRAL.test(name) && !NEUTRAL.test(parent) && !outside.has(parent)) outside.add(name);
  };
  for (const [, closing, name, attributes, empty] of xml.matchAll(TAG)) {
    if (closing) {
      open.pop();
      continue;
    }
    check(open[open.length - 1], name);
    for (const [, attribute] of attributes.matchAll(ATTRIBUTE)) check(name, `@${attribute}`);
    if (!empty) open.push(name);
  }
  return [...outside];
}

/** The attributes, as written, of each element of that name. */
export function elementsNamed(xml: string, wanted: string): string[] {
  return [...xml.matchAll(TAG)].flatMap(([, closing, name, attributes]) =>
    !closing && name === wanted ? attributes : [],
  );
}
