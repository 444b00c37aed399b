// What a provider may choose of a session's associated delivery procedures. What it leaves out is the operator's.
import {
  alwaysShown,
  field,
  MAX_PROCEDURE_SECONDS,
  REPORT_TYPES,
  resource,
  unixTime,
  type ReceptionReportingChoices,
  type RepairChoices,
} from '@bmsc/model';
import { z } from 'zod';

const { choice, decimal, flag, httpUrl, integer, list } = field;

const seconds = (min: number): z.ZodOptional<z.ZodType<number>> =>
  integer(min, MAX_PROCEDURE_SECONDS, 'seconds').optional();

const backOff = {
  offset: seconds(0).describe('Seconds that every receiver waits.'),
  period: seconds(0).describe('Seconds after the offset, over which receivers spread their requests.'),
  'service-uris': alwaysShown(z.array(z.string()), 'The servers that are announced.'),
};

const repairServer = resource({
  uri: httpUrl().optional().describe("Without it, the entry stands for the BM-SC's own repair service."),
  priority: integer(0, 65_535).default(1).describe('The lowest is asked first.'),
  symbols: flag().default(true),
  'byte-ranges': flag().default(false),
  'available-until': unixTime().optional().describe('Unix seconds. Receivers do not ask it later.'),
});

const fileGroup = resource({
  id: z
    .string()
    .regex(/^[\w.:~-]{1,128}$/, 'must be 1 to 128 letters, digits or any of _ . : ~ -')
    .describe('The Group in the FDT.'),
  prefix: field.uriOrEmpty().describe('A file belongs to the group if its URL on air starts with this.'),
});

export const repairSchema = resource({
  enabled: flag().optional(),
  ...backOff,
  servers: list(repairServer, 16).optional().describe("In place of the operator's."),
  window: integer(1, 3 * MAX_PROCEDURE_SECONDS, 'seconds')
    .optional()
    .describe('Seconds for which an object can be repaired after its transmission.'),
  'byte-ranges': flag().optional().describe("Names the BM-SC in each file's FDT entry as a server of byte ranges."),
  groups: list(fileGroup, 16).optional().describe('Sets of files that receivers can ask for at once.'),
  'broadcast-after': integer(1, 1_000_000)
    .optional()
    .describe('After so many repair requests for a file, it is broadcast again, and receivers are sent there.'),
});

export const receptionReportingSchema = resource({
  type: choice(REPORT_TYPES).optional(),
  'sample-percentage': decimal(0, 100, 'percent').optional(),
  ...backOff,
  interval: seconds(1).describe('Seconds between statistical reports. By default there is one, at the end.'),
  'force-time-independence': flag().optional().describe('Receivers do not report along with a repair request.'),
});

type RepairView = z.output<typeof repairSchema>;
type ReceptionReportingView = z.output<typeof receptionReportingSchema>;

/** An answer has the servers that are announced too. */
type Announced<Choices> = Choices & { serviceUris?: string[] };

export function readRepair(view: RepairView): RepairChoices {
  return {
    enabled: view.enabled,
    offsetSeconds: view.offset,
    periodSeconds: view.period,
    servers: view.servers?.map(({ 'byte-ranges': byteRanges, 'available-until': untilSeconds, ...server }) => ({
      ...server,
      byteRanges,
      untilSeconds,
    })),
    windowSeconds: view.window,
    byteRanges: view['byte-ranges'],
    groups: view.groups,
    broadcastAfter: view['broadcast-after'],
  };
}

export function writeRepair(repair: Announced<RepairChoices>): RepairView {
  return {
    enabled: repair.enabled,
    offset: repair.offsetSeconds,
    period: repair.periodSeconds,
    servers: repair.servers?.map(({ byteRanges, untilSeconds, ...server }) => ({
      ...server,
      'byte-ranges': byteRanges,
      'available-until': untilSeconds,
    })),
    window: repair.windowSeconds,
    'byte-ranges': repair.byteRanges,
    groups: repair.groups,
    'broadcast-after': repair.broadcastAfter,
    'service-uris': repair.serviceUris,
  };
}

export function readReceptionReporting(view: ReceptionReportingView): ReceptionReportingChoices {
  return {
    type: view.type,
    samplePercent: view['sample-percentage'],
    offsetSeconds: view.offset,
    periodSeconds: view.period,
    intervalSeconds: view.interval,
    forceTimeIndependence: view['force-time-independence'],
  };
}

export function writeReceptionReporting(reporting: Announced<ReceptionReportingChoices>): ReceptionReportingView {
  return {
    type: reporting.type,
    'sample-percentage': reporting.samplePercent,
    offset: reporting.offsetSeconds,
    period: reporting.periodSeconds,
    interval: reporting.intervalSeconds,
    'force-time-independence': reporting.forceTimeIndependence,
    'service-uris': reporting.serviceUris,
  };
}
