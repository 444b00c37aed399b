// Measures the spool on disk, at each scrape.
import { stat, statfs } from 'node:fs/promises';
import { Environment, Metrics } from '@bmsc/runtime';
import { Spool } from '@bmsc/spool';
import { Injectable } from '@nestjs/common';

@Injectable()
export class SpoolMeter {
  /** An object never changes, so only those that came since the last scrape are looked at. */
  private sizes = new Map<string, number>();

  constructor(
    metrics: Metrics,
    private readonly spool: Spool,
    { settings }: Environment,
  ) {
    const objects = metrics.gauge({ name: 'bmsc_spool_objects', help: 'Objects in the spool.' });
    const bytes = metrics.gauge({ name: 'bmsc_spool_bytes', help: 'Bytes of the objects in the spool.' });
    const free = metrics.gauge({ name: 'bmsc_spool_free_bytes', help: "Room on the spool's file system." });
    metrics.onScrape(async () => {
      const sizes = await this.measure();
      objects.set(sizes.length);
      bytes.set(sizes.reduce((sum, size) => sum + size, 0));
      const { bavail, bsize } = await statfs(settings.spoolDir);
      free.set(bavail * bsize);
    });
  }

  private async measure(): Promise<number[]> {
    const sizes = new Map<string, number>();
    for (const hash of await this.spool.hashes()) {
      const size = this.sizes.get(hash) ?? (await stat(this.spool.pathOf(hash)).catch(() => undefined))?.size;
      if (size !== undefined) sizes.set(hash, size);
    }
    this.sizes = sizes;
    return [...sizes.values()];
  }
}
