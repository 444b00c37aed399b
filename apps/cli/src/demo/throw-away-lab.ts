// A BM-SC on free ports, in a folder that is removed afterwards.
import { join } from 'node:path';
import { loadSettings } from '@bmsc/runtime';
import { asVariables, claimPorts, ThrowAwayFolder } from '@bmsc/testing';
import { readLabFile, type LabFile } from '@bmsc/xmb-client';
import { interruption } from '../interruption';
import { startServer } from '../server/start-server';

export class Interrupted extends Error {}

/**
 * The user's own variables are left out: a DATABASE_URL among them is no throw-away database. `release` runs before the
 * BM-SC stops, however `use` has ended.
 */
export async function withThrowAwayLab<Result>(
  use: (lab: LabFile, folder: string) => Promise<Result>,
  release?: () => Promise<void>,
): Promise<Result> {
  const ports = claimPorts();
  const folder = new ThrowAwayFolder();
  const flags = { dataDir: join(folder.path, 'data'), logLevel: 'warn' };
  let end: (error: Error) => void;
  const ended = new Promise<Error>((resolve) => (end = resolve));
  void interruption().then(() => end(new Interrupted('Interrupted.')));
  try {
    const server = await startServer(loadSettings({ flags, env: asVariables(ports.settings) }), (error) => end(error));
    try {
      return await Promise.race([
        use(await readLabFile(flags.dataDir), folder.path),
        ended.then((error) => Promise.reject(error)),
      ]);
    } finally {
      await release?.();
      await server.stop();
    }
  } finally {
    await folder.remove();
    ports.release();
  }
}
