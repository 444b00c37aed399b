// Where a lab keeps an object.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Lab } from './lab';

export const spoolPath = (lab: Lab, bytes: Buffer | string) =>
  join(lab.dataDir, 'spool/objects', createHash('sha256').update(bytes).digest('hex'));
