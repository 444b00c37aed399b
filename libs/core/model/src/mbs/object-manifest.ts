// The object manifest of TS 26.517 (TS26517_MBSObjectManifest.yaml), read into the entries of a file list.
import { checkFileList } from '../files/file-list';
import { rebased } from '../files/locations';
import { httpUrl, integer, list } from '../input/fields';
import { read, resource } from '../input/resource';
import { parseJson } from '../input/text';
import { unixTime } from '../input/times';
import { invalid } from '../problem';
import { MAX_LISTED_FILES, type FileEntry } from '../types/listed-file';
import type { MbsChoices } from '../types/mbs';

const MAX_INT32 = 2 ** 31 - 1;

const manifestObject = resource(
  {
    locator: httpUrl(),
    repetitionInterval: integer(0, MAX_INT32, 'milliseconds').optional(),
    keepUpdatedInterval: integer(0, MAX_INT32, 'seconds').optional(),
    earliestFetchTime: unixTime().optional(),
    latestFetchTime: unixTime().optional(),
  },
  { anyCase: true },
);

const manifestSchema = resource(
  { updateInterval: integer(0, MAX_INT32, 'seconds').default(0), objects: list(manifestObject, MAX_LISTED_FILES) },
  { anyCase: true },
);

export interface ObjectManifest {
  entries: FileEntry[];
  /** 0 when it is not to be read again. */
  updateSeconds: number;
}

export function readObjectManifest(
  bytes: Uint8Array,
  contentType: string | undefined,
  mbs: MbsChoices,
): ObjectManifest {
  const { updateInterval, objects } = read(manifestSchema, parseJson(bytes, contentType) ?? {});
  const { operatingMode: mode, ingestBaseUrl: from, distributionBaseUrl: to } = mbs;
  const entries = objects.map(({ locator, repetitionInterval, ...object }): FileEntry => ({
    url: locator,
    ...(from && to && locator.startsWith(from) && rebased(locator, from, to)),
    earliestFetchSeconds: object.earliestFetchTime,
    latestFetchSeconds: object.latestFetchTime,
    checkIntervalSeconds: mode === 'collection' ? undefined : object.keepUpdatedInterval,
    repetitionIntervalMs: mode === 'carousel' && repetitionInterval ? repetitionInterval : undefined,
  }));
  checkFileList(entries, (index, reason) => invalid(`objects[${index}]`, reason));
  return { entries, updateSeconds: updateInterval };
}
