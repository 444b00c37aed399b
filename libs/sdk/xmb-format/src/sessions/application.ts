// `application-session` (TS 29.116 table 5.2.2.1-1), with the hybrid services of TS 26.348 table 5.4-4.
import { field, invalid, readOnly, resource, type ApplicationDelivery, type ConfigOf } from '@bmsc/model';
import { z } from 'zod';
import { xmbName } from '../field-names';
import { ingestMode, readIngestMode, writeIngestMode } from './ingest-mode';

const { flag, httpUrlOrEmpty, list, text, wanted } = field;

const MIME_TYPE = /^(application\/dash\+xml|(application|audio)\/(vnd\.apple\.|x-)?mpegurl)[ ]*(;[ -~]*)?$/i;
const KNOWN = wanted('"application/dash+xml" or "application/vnd.apple.mpegurl"');

export const applicationSession = resource(
  {
    'application-service': text(255)
      .trim()
      .refine((type) => MIME_TYPE.test(type), KNOWN)
      .default('application/dash+xml'),
    'ingest-mode': ingestMode.default('Push'),
    'application-entry-point-url': httpUrlOrEmpty().default('').describe('The MPD or the master playlist.'),
    'push-url': readOnly(z.string(), 'The WebDAV folder that takes segments and manifests, in Push mode.'),
    'unicast-delivery': flag().default(false),
    components: list(text(4096).trim().min(1, 'must not be empty'), 100)
      .default([])
      .describe('Representation ids, or URLs of media playlists. Empty for all.'),
    'alternative-application-service': text(255)
      .trim()
      .refine((type) => type === '' || MIME_TYPE.test(type), KNOWN)
      .default('')
      .describe('The other format of a hybrid DASH/HLS service.'),
    'alternative-application-entry-point-url': httpUrlOrEmpty().default(''),
    'display-base-url': httpUrlOrEmpty()
      .optional()
      .describe("In Pull mode, takes the place of the entry point's folder in what receivers see."),
  },
  { aliases: { 'application-entrypoint-url': 'application-entry-point-url', Components: 'components' } },
);
type ApplicationSession = z.output<typeof applicationSession>;

export function readApplication(section: ApplicationSession): ApplicationDelivery {
  const { 'alternative-application-service': mimeType, 'alternative-application-entry-point-url': url } = section;
  if (url && !mimeType) {
    throw invalid(xmbName('application.alternativeType'), 'is required with alternative-application-entry-point-url');
  }
  return {
    type: 'Application',
    ingest: readIngestMode(section['ingest-mode']),
    entryPoint: { mimeType: section['application-service'], url: section['application-entry-point-url'] || undefined },
    alternativeEntryPoint: mimeType ? { mimeType, url: url || undefined } : undefined,
    displayBaseUrl: section['display-base-url'] || undefined,
    unicastDelivery: section['unicast-delivery'],
    components: section.components,
  };
}

export function writeApplication(config: ConfigOf<'Application'>): ApplicationSession {
  return {
    'application-service': config.entryPoint.mimeType,
    'ingest-mode': writeIngestMode(config.ingest),
    'application-entry-point-url': config.entryPoint.url ?? '',
    'unicast-delivery': config.unicastDelivery,
    components: config.components,
    'alternative-application-service': config.alternativeEntryPoint?.mimeType ?? '',
    'alternative-application-entry-point-url': config.alternativeEntryPoint?.url ?? '',
    'display-base-url': config.displayBaseUrl,
  };
}
