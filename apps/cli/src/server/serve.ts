// Runs the BM-SC until it is told to stop.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { loadSettings, SettingsError, type Settings } from '@bmsc/runtime/settings';
import { startBackends } from '../embedded';
import { UsageError } from '../failure';
import { interruption } from '../interruption';
import { claimDataFormat } from './data-format';

/** The settings from the flags that the user gave, the environment and the file. */
function settingsFrom({ config, ...flags }: { config?: string }): Settings {
  try {
    return loadSettings({ flags, env: process.env, configFile: config });
  } catch (error) {
    throw error instanceof SettingsError ? new UsageError(error.message) : error;
  }
}

export async function serve(flags: { config?: string }): Promise<void> {
  const settings = settingsFrom(flags);
  claimDataFormat(settings.dataDir);
  const interrupted = interruption();
  let onCrash: (error: Error) => void;
  const crashed = new Promise<Error>((resolve) => (onCrash = resolve));
  const report = (error: Error): void => onCrash(error);
  // The private servers start while the roles' code loads, which takes about as long. A failure is reported after it.
  const backends = startBackends(settings, report);
  backends.catch(() => undefined);
  await nextTurn();
  const loading = Promise.all([import('./start-server.js'), import('./banner.js')]);
  // Without the roles nothing else would stop the servers, and they would keep the process alive.
  loading.catch(async () => (await backends).stop()).catch(() => undefined);
  const [{ startServer }, { banner }] = await loading;
  const server = await startServer(settings, report, backends);
  console.log(banner(settings, server));
  const crash = await Promise.race([interrupted, crashed]);
  await server.stop();
  if (crash) throw crash;
}
