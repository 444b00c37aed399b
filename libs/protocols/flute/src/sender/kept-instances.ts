// The FDT instances of objects that will be sent again. Some receivers take an object anew with each new instance.
import { LRUCache } from 'lru-cache';
import type { FdtFile } from '../fdt/fdt';
import { writeFdt } from '../fdt/write-fdt';
import { unixToNtpSeconds } from '../ntp';
import { FDT_INSTANCE_IDS } from '../wire/lct';
import type { Instance } from './object-list';

/** Characters of XML: enough for the longest file list. Beyond it an object gets a new instance with each round. */
const MAX_KEPT_LENGTH = 8 << 20;
/** An id that is half the range behind would count as one ahead (RFC 3926 3.4.1). */
const MAX_AGE_IN_INSTANCES = FDT_INSTANCE_IDS / 4;

export function writeInstance(files: FdtFile[], counter: number, expiresMs: number): Instance {
  const xml = writeFdt({ expiresNtp: unixToNtpSeconds(expiresMs / 1000), files });
  return { xml, id: counter % FDT_INSTANCE_IDS, expiresMs };
}

export class KeptInstances {
  /** One for each location, so that a version that returns after another has the later id. */
  private readonly byLocation = new LRUCache<string, { instance: Instance; counter: number }>({
    maxSize: MAX_KEPT_LENGTH,
    sizeCalculation: ({ instance }) => instance.xml.length,
  });

  /** The instance that the location last had, if it says exactly this. */
  find(location: string, files: FdtFile[], nextCounter: number): Instance | undefined {
    const kept = this.byLocation.get(location);
    if (!kept || nextCounter - kept.counter > MAX_AGE_IN_INSTANCES) return undefined;
    const { instance, counter } = kept;
    return writeInstance(files, counter, instance.expiresMs).xml === instance.xml ? instance : undefined;
  }

  keep(location: string, instance: Instance, counter: number): void {
    this.byLocation.set(location, { instance, counter });
  }

  forget(location: string): void {
    this.byLocation.delete(location);
  }
}
