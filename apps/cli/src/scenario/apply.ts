// `bmsc apply`: makes a running BM-SC what a scenario file says.
import { setMaxListeners } from 'node:events';
import { connectToLab, readLabFile } from '@bmsc/xmb-client';
import { interruption } from '../interruption';
import { applyAccounts } from './accounts';
import type { AppliedSession } from './applied-session';
import { playChanges } from './channel-changes';
import { pushFiles } from './push';
import { Report } from './report';
import { readScenario } from './scenario';
import { applyService, deleteService } from './services';

export interface ApplyOptions {
  dataDir: string;
  json?: boolean;
  wait: boolean;
  delete?: boolean;
}

export async function apply(file: string, options: ApplyOptions): Promise<void> {
  const scenario = readScenario(file);
  const { operator, xmbOf } = await connectToLab(await readLabFile(options.dataDir));
  const providers = (await operator.call<{ name: string }[]>('GET', '/providers')).map(({ name }) => name);
  const named = new Set([...providers, ...scenario.providers.map(({ name }) => name)]);
  const stray = scenario.services.find(({ provider }) => !named.has(provider));
  if (stray)
    throw stray.place.below('provider').error(`is none of ${[...named].join(', ')}; add it under "providers:"`);

  const report = new Report(options.json ?? false);
  try {
    if (options.delete) {
      for (const service of scenario.services) {
        if (providers.includes(service.provider)) await deleteService(xmbOf(service.provider), service, report);
        else report.add({ kind: 'service', name: service.name, outcome: 'absent' });
      }
      return;
    }
    await applyAccounts(operator, scenario, report);
    const sessions: AppliedSession[] = [];
    for (const service of scenario.services)
      sessions.push(...(await applyService(xmbOf(service.provider), service, report)));
    await run(sessions, options.wait, report);
  } finally {
    report.end();
  }
}

/** Pushes and changes go side by side, so that a long upload does not delay a change. The first failure ends all. */
async function run(sessions: AppliedSession[], wait: boolean, report: Report): Promise<void> {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  void interruption().then(() => stop.abort(new Error('Interrupted. Apply the file again to go on from here.')));
  const untilMs = wait ? Infinity : Date.now();
  const pushAll = async (): Promise<void> => {
    for (const session of sessions) await pushFiles(session, report, stop.signal);
  };
  const work = [pushAll(), ...sessions.map((session) => playChanges(session, untilMs, report, stop.signal))];
  await Promise.all(work.map((part) => part.catch((error: unknown) => stop.abort(error))));
  stop.signal.throwIfAborted();
}
