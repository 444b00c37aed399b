// Knows a file that comes again: by its digest or, without one, by its MBMS session identity (TR 26.946 7.2.2).
import { ntpToUnixSeconds, type ReceivedObject } from '@bmsc/flute';
import { LRUCache } from 'lru-cache';
import type { Version } from '../core/file-store';

/** Beyond this the oldest is forgotten, and its file is received again. */
const MAX_RECORDS = 10_000;

export class Versions {
  private readonly records = new LRUCache<string, { version: Version; expiresMs: number }>({
    maxSize: MAX_RECORDS,
    sizeCalculation: () => 1,
  });
  private readonly known = new WeakMap<ReceivedObject, Version>();

  of(object: ReceivedObject, nowMs: number): Version {
    const version = object.file.contentMd5 ?? this.known.get(object) ?? this.identify(object, nowMs);
    this.known.set(object, version);
    return version;
  }

  private identify(object: ReceivedObject, nowMs: number): Version {
    const { sessionIdentities = [], contentLocation, contentLength, transferLength } = object.file;
    const keyOf = (id: number): string => `${id} ${contentLength ?? transferLength} ${contentLocation}`;
    const earlier = sessionIdentities.flatMap(({ id }) => this.records.peek(keyOf(id)) ?? []);
    const version = earlier.find(({ expiresMs }) => expiresMs > nowMs)?.version ?? object;
    for (const { id, expiresNtp } of sessionIdentities) {
      this.records.set(keyOf(id), { version, expiresMs: ntpToUnixSeconds(expiresNtp, nowMs / 1000) * 1000 });
    }
    return version;
  }
}
