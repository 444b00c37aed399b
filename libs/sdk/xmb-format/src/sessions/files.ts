// `files-session` (TS 29.116 table 5.2.2.1-1), with the carousel of TS 26.348 table 5.4-5.
import { field, readOnly, resource, type ConfigOf, type FilesDelivery } from '@bmsc/model';
import { z } from 'zod';
import { fileListSchema } from './file-list';
import { ingestMode, readIngestMode, writeIngestMode } from './ingest-mode';

const { choice, httpUrlOrEmpty, integer, uriOrEmpty } = field;

export const SA_FILE_URL = readOnly(z.string(), 'The announcement, when the provider announces the session itself.');

export const filesSession = resource({
  'ingest-mode': ingestMode.default('Pull'),
  'push-url': readOnly(z.string(), 'The WebDAV folder that takes the files, in Push mode.'),
  'file-list': fileListSchema.optional().meta({ alwaysShown: true }),
  'file-delivery-manifest-url': httpUrlOrEmpty().default(''),
  'display-base-url': uriOrEmpty().default('').describe('Takes the place of push-url in what receivers see.'),
  'sa-file-url': SA_FILE_URL,
  'carousel-mode': choice(['none', 'back-to-back', 'scheduled']).default('none'),
  'carousel-scheduled-interval': integer(1, 31_536_000, 'seconds').default(3600),
});
type FilesSession = z.output<typeof filesSession>;

export function readFiles(section: FilesSession): Omit<FilesDelivery, 'contentEncoding'> {
  return {
    type: 'Files',
    ingest: readIngestMode(section['ingest-mode']),
    manifestUrl: section['file-delivery-manifest-url'] || undefined,
    displayBaseUrl: section['display-base-url'] || undefined,
    carousel: { mode: section['carousel-mode'], intervalSeconds: section['carousel-scheduled-interval'] },
  };
}

export function writeFiles(config: ConfigOf<'Files'>): FilesSession {
  return {
    'ingest-mode': writeIngestMode(config.ingest),
    'file-delivery-manifest-url': config.manifestUrl ?? '',
    'display-base-url': config.displayBaseUrl ?? '',
    'carousel-mode': config.carousel.mode,
    'carousel-scheduled-interval': config.carousel.intervalSeconds,
  };
}
