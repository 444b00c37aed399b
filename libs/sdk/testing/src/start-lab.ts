// Starts a BM-SC for a test.
import type { Lab } from './lab';
import { LabServer, type LabSettings } from './lab-server';
import { ServedLab } from './served-lab';

export interface LabOptions {
  /** By the keys of the configuration file, as in `{ 'default-redundancy': 50 }`. */
  settings?: LabSettings;
  /** How long each wait lasts unless it says otherwise; 30 s by default. */
  timeoutMs?: number;
}

/** Resolves once the BM-SC is ready. One that cannot start leaves nothing behind, and the error says why. */
export async function startLab({ settings = {}, timeoutMs, ...others }: LabOptions = {}): Promise<Lab> {
  const [unknown] = Object.keys(others);
  if (unknown) throw new Error(`startLab has no option "${unknown}"; it takes settings and timeoutMs.`);
  if (settings['data-dir']) throw new Error('A lab makes its own data-dir and removes it; leave that setting out.');
  const server = new LabServer();
  try {
    await server.launch({ settings });
  } catch (error) {
    await server.dispose();
    throw error;
  }
  return new ServedLab(server, timeoutMs);
}
