// Maps the service resource to the model and back.
import {
  edits,
  FEATURES,
  field,
  invalid,
  MESSAGE_CLASSES,
  overlay,
  read,
  normalizeService,
  valueAt,
  type Patch,
  type ServiceChange,
  type ServiceConfig,
  type ServiceDetails,
} from '@bmsc/model';
import { namingFields } from '../field-names';
import { omissions, readRequest, type Handling, type XmbRequest } from '../requests/request';
import { XMB_ROOT } from '../root';
import { readPeriod, writePeriod } from '../times';
import { readAnnouncer, writeAnnouncer } from './announcement-mode';
import { readAuthorization, showAuthorization } from './authorization';
import { readClassFilter, serviceRequestSchema, serviceSchema, type ServiceView } from './schema';

export type ServiceRequest = XmbRequest<Patch<ServiceView>>;

const REPORTING = 'consumption-reporting-configuration';

/** What a PUT leaves alone when it does not name it (TS 29.116 5.2.1.2.3.2), and all that is our own. */
const KEPT_BY_PUT = ['service-id', 'receive-only-mode', 'x-bmsc'];

export function readServiceRequest(body: unknown, handling: Handling): ServiceRequest {
  // Were this ignored like any unknown member, the request would do the opposite of what it says.
  if (field.flag().safeParse(valueAt(body, REPORTING, 'enabled')).data === false) {
    throw invalid(
      `${REPORTING}.enabled`,
      'is unknown; the presence of the object turns reporting on, and null turns it off',
    );
  }
  const hasGrant = (document: unknown): boolean => valueAt(document, 'x-bmsc', 'authorization', 'granted') != null;
  return readRequest(serviceRequestSchema, body, handling, hasGrant);
}

export function showService({ id, uri, config, features, authorization }: ServiceDetails, apiUrl: string): ServiceView {
  const reporting = config.consumptionReporting;
  return {
    id,
    'service-id': uri,
    'service-class': config.serviceClass,
    'service-languages': config.languages,
    'service-names': config.names,
    'receive-only-mode': config.receiveOnly,
    'service-announcement-mode': writeAnnouncer(config.announcedBy),
    [REPORTING]: reporting && {
      'reporting-interval': reporting.intervalSeconds,
      'sample-percentage': reporting.samplePercent,
      ...writePeriod(reporting),
    },
    'push-notification-url': config.notificationUrl ?? '',
    'push-notification-configuration': config.notificationClasses?.join(',') ?? 'All',
    'pull-notification-url': `${apiUrl}${XMB_ROOT}/notifications?service=${id}`,
    'x-bmsc': {
      label: config.label,
      system: config.system,
      authorization: authorization && showAuthorization(authorization),
      features: features ?? [...FEATURES],
    },
  };
}

function configOf(view: ServiceView, defaultClass: string): ServiceConfig {
  const reporting = view[REPORTING];
  const filter = readClassFilter(view['push-notification-configuration']);
  return {
    label: view['x-bmsc'].label,
    system: view['x-bmsc'].system,
    serviceClass: view['service-class'] || defaultClass,
    names: view['service-names'],
    languages: view['service-languages'],
    receiveOnly: view['receive-only-mode'],
    announcedBy: readAnnouncer(view['service-announcement-mode']),
    consumptionReporting: reporting && {
      intervalSeconds: reporting['reporting-interval'],
      samplePercent: reporting['sample-percentage'],
      ...readPeriod(reporting),
    },
    notificationUrl: view['push-notification-url'] || undefined,
    notificationClasses: filter.includes('All')
      ? undefined
      : filter.flatMap((name) => MESSAGE_CLASSES.filter((known) => known === name)),
  };
}

/** A new service has no `current`, but its provider may have an `authorization`. */
export function serviceChange(
  { current, authorization }: { current?: ServiceDetails; authorization?: ServiceDetails['authorization'] },
  { patch, replaces, sentBack }: ServiceRequest,
  defaultClass: string,
): ServiceChange {
  const granted = authorization && showAuthorization(authorization);
  const stored = current ? showService(current, '') : { 'x-bmsc': { authorization: granted } };
  const resets = replaces ? omissions(stored, patch, KEPT_BY_PUT) : {};
  const view = read(serviceSchema, overlay(overlay(stored, resets), patch));
  const wish = patch['x-bmsc']?.authorization;
  const asksAnew = wish && !(sentBack && Object.keys(edits({ ...granted }, wish)).length === 0);
  const asked = view['x-bmsc'].authorization;
  return {
    config: configOf(view, defaultClass),
    uri: patch['service-id'] ?? undefined,
    authorization: wish === null ? null : asksAnew && asked ? readAuthorization(asked) : undefined,
  };
}

/** Checks the body of a new service strictly, as far as that can be done without a BM-SC. */
export function previewService(body: unknown): ServiceChange {
  const request = readServiceRequest(body, { strict: true, replaces: false });
  return namingFields(() => normalizeService(serviceChange({}, request, '')));
}
