// Starts the roles of one process, on the database and queues that the settings name or on private ones.
import { rename, writeFile } from 'node:fs/promises';
import { ApiModule, ensureLab, newSignInLink, XMB_ROOT } from '@bmsc/api';
import { IngestModule } from '@bmsc/ingest';
import { createLog, Environment, loadTls, type BaseUrls, type Role, type Settings } from '@bmsc/runtime';
import { SenderModule } from '@bmsc/sender';
import { TranscodeModule } from '@bmsc/transcode';
import { familyOf, findInterface, formatEndpoint } from '@bmsc/udp';
import { UnicastModule } from '@bmsc/unicast';
import { labFilePath, readLabFile, type LabFile } from '@bmsc/xmb-client';
import type { Type } from '@nestjs/common';
import { startBackends, type Backends } from '../embedded';
import { withConsoleUploads } from './console-uploads';
import { Platform } from './platform';
import { Ports } from './ports';

const MODULES: Record<Role, Type> = {
  api: ApiModule,
  ingest: IngestModule,
  sender: SenderModule,
  unicast: UnicastModule,
  transcode: TranscodeModule,
};

export interface Server {
  urls: BaseUrls;
  healthUrl?: string;
  backends: Backends;
  /** Only the api role has the lab's credentials. */
  lab?: LabFile;
  /** Signs one browser in to the console. */
  consoleLink?: string;
  stop(): Promise<void>;
}

/** `onCrash` is called when a private PostgreSQL or Redis ends by itself. */
export async function startServer(
  settings: Settings,
  onCrash: (error: Error) => void,
  starting = startBackends(settings, onCrash),
): Promise<Server> {
  const log = createLog(settings);
  const ports = new Ports(settings);
  const started: (() => unknown)[] = [() => ports.close()];
  const stop = async (): Promise<void> => {
    for (const undo of started.splice(0).reverse())
      await Promise.resolve()
        .then(undo)
        .catch((err: unknown) => log.warn({ err }, 'Stopping failed'));
  };
  try {
    const binding = loadTls(settings).then(async (tls) => (await ports.bind(tls), tls));
    // Of the two complaints of a second instance, the one about the data directory says more.
    await Promise.allSettled([starting, binding]);
    const backends = await starting;
    started.push(() => backends.stop());
    const tls = await binding;
    if (settings.role.includes('sender')) findInterface(familyOf(settings.sachAddress), settings.interface);
    const environment = new Environment(settings, log, tls, ports.urls(), ports.own(backends));
    const platform = await Platform.open(environment, backends.databaseUrl, backends.redisUrl);
    started.push(() => platform.close());
    if (backends.exclusive) await platform.forgetClaims();
    const lab = settings.role.includes('api') ? await setUpLab(platform, environment, ports.nmbstfUrl()) : undefined;
    for (const role of new Set(settings.role)) {
      const own = await platform.startRole(role, MODULES[role]);
      const running = role === 'api' ? await withConsoleUploads(platform, own) : own;
      started.push(() => running.stop());
      ports.serve(role, running, platform.metrics);
    }
    started.push(() => ports.close('health'));
    if (lab) await writeLabFile(settings.dataDir, lab);
    const consoleLink = lab && (await newSignInLink(platform.store, environment.urls.api)).url;
    environment.phase = 'ready';
    log.info({ roles: settings.role }, 'Ready');
    started.push(() => {
      environment.phase = 'stopping';
      log.info('Stopping');
    });
    return { urls: environment.urls, healthUrl: ports.healthUrl(), backends, lab, consoleLink, stop };
  } catch (error) {
    await ports.close();
    await stop();
    throw error;
  }
}

async function setUpLab(platform: Platform, { settings, urls, tls }: Environment, nmbstf?: string): Promise<LabFile> {
  const earlier = await readLabFile(settings.dataDir).catch(() => ({}));
  const tokens = await ensureLab(platform.store, settings, earlier);
  const sach = formatEndpoint({ address: settings.sachAddress, port: settings.sachPort });
  return { xmb: urls.api + XMB_ROOT, nmbstf, unicast: urls.unicast, sach, ca: tls.caPath, ...tokens };
}

async function writeLabFile(dataDir: string, lab: LabFile): Promise<void> {
  const path = labFilePath(dataDir);
  await writeFile(`${path}.${process.pid}`, `${JSON.stringify(lab, null, 2)}\n`, { mode: 0o600 });
  await rename(`${path}.${process.pid}`, path);
}
