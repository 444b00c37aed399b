// Converts the services, and their providers' authorizations.
import type { QueryRunner } from 'typeorm';
import { rewriteRows } from './rows';

interface OldService {
  'service-class': string;
  'service-languages': string[];
  'service-names': string[];
  'receive-only-mode': boolean;
  'service-announcement-mode': 'SACH' | 'Content Provider';
  'consumption-reporting-configuration': {
    enabled: boolean;
    'sample-percentage': number;
    'reporting-interval': number;
  };
  'push-notification-url': string;
  'push-notification-configuration': string;
  'x-bmsc': { label?: string; system: string };
}

interface OldAuthorization {
  'geographical-area': string[];
  start?: number;
  stop?: number;
  services: number;
  bitrate: number;
  granted: object;
  cuts: { name: keyof typeof FIELD_OF_CUT; reason: string }[];
}

/** Format 1 did not negotiate these, so every service could use them. */
const FEATURES_IT_HAD = ['ResourceSharing', 'SaProfile', 'FileRepair'];

const FIELD_OF_CUT = {
  'geographical-area': 'authorization.places',
  start: 'authorization.start',
  stop: 'authorization.stop',
  services: 'authorization.services',
  bitrate: 'authorization.wireRate',
};

function serviceConfig(old: OldService): object {
  const reporting = old['consumption-reporting-configuration'];
  const classes = old['push-notification-configuration'].split(',').filter(Boolean);
  return {
    label: old['x-bmsc'].label,
    system: old['x-bmsc'].system,
    serviceClass: old['service-class'],
    names: old['service-names'],
    languages: old['service-languages'],
    receiveOnly: old['receive-only-mode'],
    announcedBy: old['service-announcement-mode'] === 'SACH' ? 'sach' : 'provider',
    consumptionReporting: reporting.enabled
      ? { samplePercent: reporting['sample-percentage'], intervalSeconds: reporting['reporting-interval'] }
      : undefined,
    notificationUrl: old['push-notification-url'] || undefined,
    notificationClasses: classes.includes('All') ? undefined : classes,
  };
}

function authorization(old: OldAuthorization): object {
  const { 'geographical-area': places, start, stop, services, bitrate, granted, cuts } = old;
  return {
    request: { places, startSeconds: start, stopSeconds: stop, services, wireKbps: bitrate },
    granted,
    cuts: cuts.map(({ name, reason }) => ({ field: FIELD_OF_CUT[name], reason })),
  };
}

export async function convertServices(runner: QueryRunner): Promise<void> {
  await rewriteRows<{ config: OldService; features: string[] | null }>(runner, {
    table: 'services',
    select: 'config, features',
    columns: { config: 'jsonb', features: 'jsonb' },
    convert: ({ config, features }) => ({
      config: serviceConfig(config),
      features: features && [...features, ...FEATURES_IT_HAD],
    }),
  });
  await rewriteRows<{ properties: OldAuthorization }>(runner, {
    table: 'authorizations',
    key: 'provider_id',
    select: 'properties',
    columns: { properties: 'jsonb' },
    convert: ({ properties }) => ({ properties: authorization(properties) }),
  });
}
