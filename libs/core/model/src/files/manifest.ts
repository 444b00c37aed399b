// The file delivery manifest of TS 26.348 5.6, read into the entries of a file list.
import { flag, httpUrl, integer, list, uriOrEmpty } from '../input/fields';
import { isObject, read, resource } from '../input/resource';
import { parseJson } from '../input/text';
import { ntpTime } from '../input/times';
import { invalid } from '../problem';
import { MAX_LISTED_FILES, MAX_REPETITIONS, type ListedFile } from '../types/listed-file';
import { checkFileList, entityTag } from './file-list';

const manifestEntry = resource(
  {
    fileURL: httpUrl(),
    fileDisplayURL: uriOrEmpty().optional(),
    fileEarliestFetchTime: ntpTime().optional(),
    fileLatestFetchTime: ntpTime().optional(),
    fileSize: integer(0, Number.MAX_SAFE_INTEGER, 'bytes').optional(),
    targetReceptionCompletionTime: ntpTime().optional(),
    keepUpdatedInterval: integer(0, 2 ** 31 - 1, 'milliseconds')
      .refine((interval) => interval === 0 || interval >= 100, 'is in milliseconds, and must be 100 or more')
      .optional(),
    unicastAvailability: flag().optional(),
    byteRange: flag().optional(),
    ETag: entityTag().optional(),
    fileRepetition: integer(1, MAX_REPETITIONS).optional(),
  },
  { anyCase: true },
);

const manifestSchema = resource({ FileList: list(manifestEntry, MAX_LISTED_FILES) }, { anyCase: true });

/** The schema of 5.6.3 can be read as wrapping the document in "FileManifest", so both forms are taken. */
function unwrap(document: unknown): unknown {
  const wrapper = isObject(document) && Object.entries(document).find(([key]) => /^FileManifest$/i.test(key));
  return wrapper ? wrapper[1] : document;
}

export function readManifest(bytes: Uint8Array, contentType?: string): ListedFile[] {
  const { FileList } = read(manifestSchema, unwrap(parseJson(bytes, contentType)) ?? {});
  const entries = FileList.map((file): ListedFile => ({
    url: file.fileURL,
    displayUrl: file.fileDisplayURL || undefined,
    earliestFetchSeconds: file.fileEarliestFetchTime,
    latestFetchSeconds: file.fileLatestFetchTime,
    sizeBytes: file.fileSize,
    targetSeconds: file.targetReceptionCompletionTime,
    checkIntervalSeconds: file.keepUpdatedInterval && file.keepUpdatedInterval / 1000,
    unicastAvailable: file.unicastAvailability,
    byteRange: file.byteRange,
    etag: file.ETag,
    repetitions: file.fileRepetition,
  }));
  checkFileList(entries, (index, reason) => invalid(`FileList[${index}]`, reason));
  return entries;
}
