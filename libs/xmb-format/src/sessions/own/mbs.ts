// `x-bmsc.mbs`: what a 5G Multicast-Broadcast session (TS 26.517) needs and xMB has no property for.
import { MAX_OCCURRENCES } from '@bmsc/announcement';
import { field, OPERATING_MODES, resource, trackingAreas, unixTime, type MbsChoices } from '@bmsc/provisioning';
import { z } from 'zod';

const { choice, flag, httpUrl, integer, list, text, uriOrEmpty, wanted } = field;

const MAX_NR_ARFCN = 3_279_165;

/** TS 26.517 writes the modes as `OBJECT_SINGLE` and so on. */
const operatingMode = z.preprocess(
  (value) => (typeof value === 'string' ? value.replace(/^\s*object[\s_-]/i, '') : value),
  choice(OPERATING_MODES),
);

const recurrence = resource({
  pattern: choice(['daily', 'weekly', 'monthly']),
  duration: integer(1, 28 * 86_400, 'seconds').describe(
    'Seconds of each occurrence. The first begins at session-start.',
  ),
  times: integer(1, MAX_OCCURRENCES)
    .optional()
    .describe('Occurrences in all. By default they go on until session-stop.'),
});

const override = resource({
  occurrence: integer(0, MAX_OCCURRENCES - 1).describe('Counts from 0.'),
  cancelled: flag().default(false),
  start: unixTime().optional(),
  stop: unixTime().optional(),
});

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
  recurrence: recurrence.optional(),
  overrides: list(override, 256).optional().describe('Occurrences that are moved or cancelled.'),
});

type MbsView = z.output<typeof mbsSchema>;

export function readMbs({ recurrence, overrides, ...view }: MbsView): MbsChoices {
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
    recurrence: recurrence && {
      pattern: recurrence.pattern,
      durationSeconds: recurrence.duration,
      times: recurrence.times,
    },
    overrides: overrides?.map(({ start, stop, ...rest }) => ({ ...rest, startSeconds: start, stopSeconds: stop })),
  };
}

export function writeMbs({ recurrence, overrides, ...mbs }: MbsChoices): MbsView {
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
    recurrence: recurrence && {
      pattern: recurrence.pattern,
      duration: recurrence.durationSeconds,
      times: recurrence.times,
    },
    overrides: overrides?.map(({ startSeconds, stopSeconds, ...rest }) => ({
      ...rest,
      start: startSeconds,
      stop: stopSeconds,
    })),
  };
}
