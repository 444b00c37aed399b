// Reads manifests from the spool, and remembers the latest.
import { createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { ManifestError, maskManifest, readManifest, type Format, type Manifest, type MarkOf } from '@bmsc/manifests';
import type { Content } from '@bmsc/model';
import { Spool } from '@bmsc/spool';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';

export const MAX_MANIFEST_BYTES = 4 * 2 ** 20;
/** Of the texts whose readings are kept. A small one counts as a kilobyte. */
const CACHE_BYTES = 2 * MAX_MANIFEST_BYTES;
const KEPT_UNUSED_MS = 10_000;

/** How a pulled manifest is read for receivers. */
export interface Mask {
  /** The presentation's own secret, without which a mark could be tested against guesses. */
  key: string;
  /** Where the manifest came from. */
  urls: string[];
}

export function marksBy(key: string): MarkOf {
  return (query) => createHmac('sha256', key).update(query).digest('hex').slice(0, 12);
}

@Injectable()
export class Manifests {
  private readonly cache = new LRUCache<string, Manifest>({
    maxSize: CACHE_BYTES,
    ttl: KEPT_UNUSED_MS,
    ttlAutopurge: true,
  });

  constructor(private readonly spool: Spool) {}

  /** Throws a `ManifestError`. Only one that can be read as it is can be read with a mask. */
  async read(format: Format, { hash, size }: Content, url: string, mask?: Mask): Promise<Manifest> {
    if (size > MAX_MANIFEST_BYTES) throw new ManifestError(`it is larger than ${MAX_MANIFEST_BYTES} bytes`, true);
    const key = JSON.stringify([format, hash, url, mask]);
    const manifest = this.cache.get(key) ?? readManifest(format, await this.bytesOf(format, hash, mask), url);
    this.cache.set(key, manifest, { size: Math.max(size, 1024) });
    return manifest;
  }

  private async bytesOf(format: Format, hash: string, mask?: Mask): Promise<Uint8Array> {
    const fault = await this.spool.faultOf(hash);
    if (fault) throw new ManifestError(fault.toLowerCase().replace(/\.$/, ''));
    const bytes = await readFile(this.spool.pathOf(hash));
    return mask ? maskManifest(format, bytes, mask.urls, marksBy(mask.key)) : bytes;
  }
}
