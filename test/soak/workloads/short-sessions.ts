// Sessions that are made, send one file and are deleted, so that whatever a session leaves behind adds up.
import type { Session } from '@bmsc/xmb-client';
import { watchAir } from '../air';
import type { ObjectLedger } from '../object-ledger';
import { contentOf, FILES_SESSION, FileService } from './file-service';
import { onBeat, type Stage, type Workload } from './stage';

const EVERY_MS = 20_000;

export async function shortSessions(stage: Stage): Promise<Workload<ObjectLedger>> {
  const { provider } = stage;
  const files = await FileService.create(stage, 'Short sessions');
  const create = (): Promise<Session> =>
    provider.createSession(files.service, {
      ...FILES_SESSION,
      'files-session': { 'ingest-mode': 'Push', 'display-base-url': files.baseUrl },
    });
  await create();
  await files.capture();
  const step = async (number: number): Promise<void> => {
    const session = await create();
    const air = await watchAir(session, files.ledger);
    const content = contentOf(number);
    await provider.push(session, `${number}.bin`, content);
    await files.acknowledged(`${number}.bin`, content);
    await provider.deleteSession(files.service, session);
    await air.close();
  };
  return { ledger: files.ledger, runUntil: (endMs) => onBeat(EVERY_MS, endMs, step) };
}
