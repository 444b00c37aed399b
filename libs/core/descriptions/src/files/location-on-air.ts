// The `Content-Location` under which a session sends an object.
import { locationFor5gMag } from '@bmsc/announcement';
import type { Settings } from '@bmsc/runtime';
import type { SessionRow } from '@bmsc/store';
import { entryPointsOf } from './presentation';

/** The files of a Files session keep their URLs unless the whole lab is for 5G-MAG. */
export function locationOnAir(
  url: string,
  { id, config }: Pick<SessionRow, 'id' | 'config'>,
  { defaultProfile }: Settings,
): string {
  if (config.profile !== '5g-mag') return url;
  if (config.type !== 'Application') return defaultProfile === '5g-mag' ? locationFor5gMag(url) : url;
  const entryPoints = entryPointsOf({ id, config }).map(({ url: uri, mimeType }) => ({ uri, mimeType }));
  return locationFor5gMag(url, entryPoints);
}
