// `x-bmsc.mbs`: what a 5G Multicast-Broadcast session (TS 26.517) needs and xMB has no property for.
import { field, OPERATING_MODES, resource, trackingAreas, type MbsChoices } from '@bmsc/model';
import { z } from 'zod';
import { scheduleProperties } from './schedule';

const { choice, httpUrl, integer, list, text, uriOrEmpty, wanted } = field;

const MAX_NR_ARFCN = 3_279_165;

/** TS 26.517 writes the modes as `OBJECT_SINGLE` and so on. */
const operatingMode = z.preprocess(
  (value) => (typeof value === 'string' ? value.replace(/^\s*object[\s_-]/i, '') : value),
  choice(OPERATING_MODES),
);

export const mbsSchema = resource({
  'operating-mode': operatingMode
    .optional()
    .describe('Of a session that sends objects. By default it follows from the session.'),
  'object-manifest-url': httpUrl().optional().describe('An object manifest (TS 26.517) in place of the file list.'),
  'ingest-base-url': httpUrl()
    .optional()
    .describe("The start of the manifest's locators that distribution-base-url replaces."),
  'distribution-base-url': uriOrEmpty().optional(),
  'distribution-offset': integer(1, 86_400_000, 'milliseconds')
    .optional()
    .describe(
      "Streaming: milliseconds from an object's first byte to its latest availability start time. By default 10,000.",
    ),
  'clean-up-time': integer(1, 31_536_000, 'seconds')
    .optional()
    .describe("Seconds from an object's ingest to its availability end time. For streaming, 60 by default."),
  'tracking-areas': trackingAreas.optional().describe("By default those of the operator's areas in geographical-area."),
  'radio-frequencies': list(integer(0, MAX_NR_ARFCN), 16).optional().describe("NR-ARFCNs. By default the operator's."),
  'data-network-name': text(100)
    .trim()
    .regex(/^[a-z\d-]+(\.[a-z\d-]+)*$/i, wanted('a DNN such as "media.example"'))
    .optional(),
  recurrence: scheduleProperties.recurrence.describe('The same as x-bmsc.recurrence.'),
  overrides: scheduleProperties.overrides.describe('The same as x-bmsc.overrides.'),
});

type MbsView = z.output<typeof mbsSchema>;

export function readMbs(view: MbsView): MbsChoices {
  return {
    operatingMode: view['operating-mode'],
    objectManifestUrl: view['object-manifest-url'],
    ingestBaseUrl: view['ingest-base-url'],
    distributionBaseUrl: view['distribution-base-url'] || undefined,
    distributionOffsetMs: view['distribution-offset'],
    cleanUpSeconds: view['clean-up-time'],
    trackingAreas: view['tracking-areas'],
    radioFrequencies: view['radio-frequencies'],
    dataNetworkName: view['data-network-name'],
  };
}

export function writeMbs(mbs: MbsChoices): MbsView {
  return {
    'operating-mode': mbs.operatingMode,
    'object-manifest-url': mbs.objectManifestUrl,
    'ingest-base-url': mbs.ingestBaseUrl,
    'distribution-base-url': mbs.distributionBaseUrl,
    'distribution-offset': mbs.distributionOffsetMs,
    'clean-up-time': mbs.cleanUpSeconds,
    'tracking-areas': mbs.trackingAreas,
    'radio-frequencies': mbs.radioFrequencies,
    'data-network-name': mbs.dataNetworkName,
  };
}
