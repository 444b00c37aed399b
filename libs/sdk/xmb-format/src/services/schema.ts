// The service resource of TS 29.116 table 5.2.1.1-1.
import { alwaysShown, FEATURES, field, MESSAGE_CLASSES, patchSchemaOf, readOnly, resource, SYSTEMS } from '@bmsc/model';
import { z } from 'zod';
import { isOrdered, ORDERED, PERIOD_MEMBERS } from '../times';
import { announcementMode } from './announcement-mode';
import { authorizationSchema } from './authorization';

const { choice, decimal, flag, httpUrlOrEmpty, label, list, nameFinder, text, wanted } = field;

const language = text(35)
  .trim()
  .regex(/^[a-z]{2,8}(-[a-z\d]{1,8})*$/i, wanted('a language tag such as "en" or "de-CH"'));

const FILTER_NAMES = [...MESSAGE_CLASSES, 'All'] as const;
const findFilterName = nameFinder(FILTER_NAMES);

/** Reads a comma-separated class filter. A name that is no class comes out as undefined. */
export function readClassFilter(filter: string): ((typeof FILTER_NAMES)[number] | undefined)[] {
  return filter
    .split(',')
    .filter((name) => name.trim() !== '')
    .map(findFilterName);
}

const classFilter = z.preprocess(
  (value) => (Array.isArray(value) && value.every(field.isWord) ? value.join(',') : value),
  text(200).refine(
    (filter) => !readClassFilter(filter).includes(undefined),
    wanted(`a comma-separated list of ${FILTER_NAMES.join(', ')}`),
  ),
);

const consumptionReporting = resource({
  'reporting-interval': decimal(1, 31_536_000, 'seconds').default(3600),
  'sample-percentage': decimal(0, 100, 'percent').default(10),
  ...PERIOD_MEMBERS,
}).refine(isOrdered, ORDERED);

export const IGNORED = readOnly(z.array(z.string()), 'The unknown properties of the request that this answers.');

export const serviceSchema = resource({
  id: alwaysShown(z.int(), 'The resource id.'),
  'service-res-id': readOnly(z.int(), 'The resource id, in the answer to a POST.'),
  'service-id': text()
    .trim()
    .optional()
    .meta({ alwaysShown: true, description: 'A URI that names the service to receivers. By default a new URN.' }),
  'service-class': text()
    .trim()
    .optional()
    .meta({ alwaysShown: true, description: "By default the operator's class." }),
  'service-languages': list(language, 100).default([]),
  'service-names': list(text(), 100).default([]),
  'receive-only-mode': flag().default(false),
  'service-announcement-mode': announcementMode.default('SACH'),
  'consumption-reporting-configuration': consumptionReporting
    .optional()
    .describe('Its presence asks receivers for consumption reports.'),
  'push-notification-url': httpUrlOrEmpty().default(''),
  'push-notification-configuration': classFilter.default('All'),
  'pull-notification-url': alwaysShown(z.string(), "Lists the service's notifications."),
  'x-bmsc': resource({
    label: label(),
    system: choice(SYSTEMS).default('mbms').describe('MBMS (TS 26.346), or 5G Multicast-Broadcast (TS 26.517).'),
    authorization: authorizationSchema.optional().describe("The provider's, and so the same on all its services."),
    features: alwaysShown(z.array(z.enum(FEATURES)), 'The features that its sessions may use.'),
    ignored: IGNORED,
  }).prefault({}),
});
export type ServiceView = z.output<typeof serviceSchema>;

export const serviceRequestSchema = patchSchemaOf(serviceSchema);
