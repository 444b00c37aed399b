// Whether the SACH carries a gzip file. Profile 1b needs one, so what every service may claim depends on it.
import type { Settings } from '@bmsc/runtime';
import type { UnitOfWork } from '@bmsc/store';

export async function isSachCompressed({ announcements }: UnitOfWork, { sachGzip }: Settings): Promise<boolean> {
  return sachGzip !== 'never' && !(await announcements.hasPlainOnly());
}
