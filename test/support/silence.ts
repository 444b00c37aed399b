// Tells when a bearer has stopped sending.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from './eventually';

/** Waits until a list of what was heard has stopped growing, and gives its length. */
export const fallenSilent = (heard: unknown[]) =>
  eventually(async () => {
    const before = heard.length;
    await sleep(500);
    return heard.length === before && before;
  }) as Promise<number>;
