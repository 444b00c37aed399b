// The form of the SACH's file, on which it depends how every service is written and what it may claim.
import type { Settings } from '@bmsc/runtime';
import type { UnitOfWork } from '@bmsc/store';

/** Profile 1b needs `gzip`. `5g-mag` is plain, with no service in it that would crash the middleware of 5G-MAG. */
export type SachForm = 'gzip' | 'plain' | '5g-mag';

export async function sachFormOf({ announcements }: UnitOfWork, settings: Settings): Promise<SachForm> {
  if (settings.defaultProfile === '5g-mag' || (await announcements.hasPlainOnly())) return '5g-mag';
  return settings.sachGzip === 'never' ? 'plain' : 'gzip';
}
