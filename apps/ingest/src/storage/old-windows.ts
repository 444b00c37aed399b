// Removes the time-shift windows that no active or held session has any more.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Settings } from '@bmsc/runtime';
import { timeShiftRoot, timeShiftWindow } from '@bmsc/spool';
import { isHeld, type Repositories } from '@bmsc/store';

export async function removeOldWindows(db: Repositories, settings: Settings): Promise<void> {
  const root = timeShiftRoot(settings);
  for (const name of await readdir(root).catch(() => [])) {
    const session = await db.sessions.find(parseInt(name) || 0);
    const folder = join(root, name);
    if (session?.state === 'Session Announced' && isHeld(session)) continue;
    if (session && timeShiftWindow(session, settings)?.folder === folder) continue;
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
