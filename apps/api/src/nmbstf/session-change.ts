// The change that a request of the Nmbstf API makes to a session.
import { isDeepStrictEqual } from 'node:util';
import {
  commonOf,
  defaultChoices,
  defaultDelivery,
  edits,
  overlay,
  Problem,
  type Delivery,
  type FileEntry,
  type JsonObject,
  type SessionChange,
  type SessionConfig,
} from '@bmsc/model';
import type { DistSession } from './dist-session';
import { toSession, type Said } from './to-session';

type Config = SessionChange['config'];

/** A session's rows, as far as a patch may leave them as they are. */
export interface Stored {
  config: SessionConfig;
  files: FileEntry[];
  pushUrl: string;
}

function withDelivery(common: object, delivery: Said['delivery']): Config {
  return { ...common, ...(overlay(defaultDelivery(delivery.type), delivery) as Delivery) } as Config;
}

export function creationOf(wanted: DistSession, pushUrl?: string): SessionChange {
  const { common, delivery, files } = toSession(wanted, pushUrl);
  const config = withDelivery({ ...defaultChoices(), ...common }, delivery);
  return { config, fileList: files.length > 0 ? files : undefined };
}

/** Undefined when xMB has made a session that this API cannot say. A patch then replaces it with one that it can. */
function saidBefore(before: DistSession, pushUrl: string): Said | undefined {
  try {
    return toSession(before, pushUrl);
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

const edited = (before: JsonObject | undefined, after: JsonObject): JsonObject =>
  before ? edits(before, after) : after;

/** A file that stays in the list as it was keeps what xMB has given it. */
function fileListOf(stored: FileEntry[], before: FileEntry[] | undefined, after: FileEntry[]): FileEntry[] | undefined {
  if (isDeepStrictEqual(before, after)) return undefined;
  const kept = new Map(stored.map((entry) => [entry.url, entry]));
  const said = new Map(before?.map((entry) => [entry.url, entry]));
  return after.map((entry) => {
    const unmoved = isDeepStrictEqual(said.get(entry.url), entry);
    return {
      ...kept.get(entry.url),
      ...(!unmoved && { displayUrl: undefined, rebasedUrl: undefined, ...entry }),
      url: entry.url,
    };
  });
}

/** Only what the patch changed is the provider's choice: the rest may have been set over xMB, or drawn from a pool. */
export function changeOf(stored: Stored, before: DistSession, wanted: DistSession): SessionChange {
  const [was, is] = [saidBefore(before, stored.pushUrl), toSession(wanted, stored.pushUrl)];
  const current = { ...stored.config, startSeconds: undefined, stopSeconds: undefined };
  const config = overlay(current, edited(was?.common, is.common)) as Config;
  // The SDP lines that xMB was given would now say something else.
  if (!isDeepStrictEqual(config.fec, current.fec)) config.fec = { ...config.fec, sdp: undefined };
  const delivery = edited(was?.delivery, is.delivery);
  // A Streaming session shows as a packet proxy, and stays what it is until another mode is asked for.
  const changesType = is.delivery.type !== current.type && ('type' in delivery || 'mode' in delivery);
  return {
    config: changesType ? withDelivery(commonOf(config), is.delivery) : (overlay(config, delivery) as Config),
    fileList: is.delivery.type === 'Files' ? fileListOf(stored.files, was?.files, is.files) : undefined,
  };
}
