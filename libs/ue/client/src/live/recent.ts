// The recent objects of one presentation. Their bytes lie in the client's store, and count against its limit.
import { plainUrl } from '@bmsc/manifests';
import type { FileStore, StoredFile } from '../core/file-store';

/** The same for all spellings of a URL. */
export const keyOf = (url: string): string => (URL.canParse(url) ? plainUrl(url) + new URL(url).search : url);

/** A pushed object goes on air without the query that its manifest may add. */
export const keysOf = (url: string): string[] => [...new Set([keyOf(url), keyOf(url).split('?')[0]])];

interface Held {
  file: StoredFile;
  /** More than one for a relative location. */
  keys: string[];
  arrivedMs: number;
  usedMs: number;
}

export class Recent {
  /** In the order of arrival. */
  private readonly held = new Map<string, Held>();

  constructor(private readonly store: FileStore) {}

  get urls(): string[] {
    return [...this.held.keys()];
  }

  add(file: StoredFile, urls: string[], nowMs: number): void {
    const held = { file, keys: urls.map(keyOf), arrivedMs: nowMs, usedMs: nowMs };
    for (const key of held.keys) {
      this.held.delete(key);
      this.held.set(key, held);
    }
  }

  /** With `nowMs`, it counts as a use. */
  find(url: string, nowMs?: number): StoredFile | undefined {
    const held = keysOf(url)
      .map((key) => this.held.get(key))
      .find((one) => one && this.store.has(one.file));
    if (held && nowMs) held.usedMs = nowMs;
    return held?.file;
  }

  /** Those that are `lasting` stay, also when the store needs room. */
  keep(lasting: (url: string) => boolean): void {
    for (const { file, keys } of this.held.values()) {
      if (keys.some(lasting)) this.store.renew(file);
      else file.lasting = false;
    }
  }

  /** Removes what came and was last used before these times. */
  expire({ usedMs = -Infinity, arrivedMs = -Infinity }: Partial<Pick<Held, 'usedMs' | 'arrivedMs'>>): void {
    for (const [key, held] of this.held) {
      const isOld = !held.file.lasting && (held.usedMs < usedMs || held.arrivedMs < arrivedMs);
      if (isOld) this.store.discard(held.file);
      if (isOld || !this.store.has(held.file)) this.held.delete(key);
    }
  }

  clear(): void {
    this.keep(() => false);
    this.expire({ usedMs: Infinity });
  }
}
