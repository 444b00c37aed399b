// Files sessions that last the whole run. Their provider removes old files, but none that is still on its way.
import type { Session, SessionUpdate } from '@bmsc/xmb-client';
import { watchAir } from '../air';
import type { ObjectLedger } from '../object-ledger';
import { contentOf, FILES_SESSION, FileService } from './file-service';
import { onBeat, type Stage, type Workload } from './stage';

const FILE_EVERY_MS = 8000;
const FILES_KEPT = 8;
const CAROUSEL = { files: 4, changeEveryMs: 15_000, kbps: 150 };

async function open(stage: Stage, files: FileService, properties: SessionUpdate): Promise<Session> {
  const session = await stage.provider.createSession(files.service, { ...FILES_SESSION, ...properties });
  stage.undo.push((await watchAir(session, files.ledger)).close);
  await files.capture();
  return session;
}

export async function pushedFiles(stage: Stage): Promise<Workload<ObjectLedger>> {
  const files = await FileService.create(stage, 'Files, push');
  const session = await open(stage, files, {
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': files.baseUrl },
  });
  const arrivals: Promise<void>[] = [];
  const step = async (number: number): Promise<void> => {
    const content = contentOf(number);
    await stage.provider.push(session, `${number}.bin`, content);
    arrivals.push(files.acknowledged(`${number}.bin`, content));
    if (arrivals.length <= FILES_KEPT) return;
    await arrivals.shift();
    await stage.provider.deleteFile(session, `${number - FILES_KEPT}.bin`);
  };
  const runUntil = async (endMs: number): Promise<void> => {
    await onBeat(FILE_EVERY_MS, endMs, step);
    await Promise.all(arrivals);
  };
  return { ledger: files.ledger, runUntil };
}

/** A file counts as acknowledged with the update that lists it. */
export async function pulledFiles(stage: Stage): Promise<Workload<ObjectLedger>> {
  const files = await FileService.create(stage, 'Files, pull');
  const list: { 'file-url': string; 'file-display-url': string }[] = [];
  const contents = new Map<string, Buffer>();
  const folder = stage.origin.serve('/pulled/', ({ url = '' }, response) => {
    const content = contents.get(url.slice('/pulled/'.length));
    response.writeHead(content ? 200 : 404).end(content);
  });
  const add = (name: string, content: Buffer): void => {
    contents.set(name, content);
    list.push({ 'file-url': folder + name, 'file-display-url': files.baseUrl + name });
  };
  // A session is announced only once it has a file. This one stays out of the ledger.
  add('opening.bin', contentOf(0));
  const session = await open(stage, files, { 'files-session': { 'file-list': list.splice(0) } });
  const arrivals: Promise<void>[] = [];
  const step = async (number: number): Promise<void> => {
    if (arrivals.length === FILES_KEPT) {
      await arrivals.shift();
      list.shift();
      contents.delete(`${number - FILES_KEPT}.bin`);
    }
    const content = contentOf(number);
    add(`${number}.bin`, content);
    await stage.provider.update(files.service, session, { 'files-session': { 'file-list': list } });
    arrivals.push(files.acknowledged(`${number}.bin`, content));
  };
  const runUntil = async (endMs: number): Promise<void> => {
    await onBeat(FILE_EVERY_MS, endMs, step);
    await Promise.all(arrivals);
  };
  return { ledger: files.ledger, runUntil };
}

/** Its files get new versions in turn. A version that follows too soon may replace one unsent, so each is awaited. */
export async function carousel(stage: Stage): Promise<Workload<ObjectLedger>> {
  const files = await FileService.create(stage, 'Carousel');
  const session = await open(stage, files, {
    'max-ingest-bitrate': CAROUSEL.kbps,
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': files.baseUrl, 'carousel-mode': 'back-to-back' },
  });
  const arrivals = new Map<string, Promise<void>>();
  const step = async (number: number): Promise<void> => {
    const [name, content] = [`${number % CAROUSEL.files}.bin`, contentOf(number)];
    await arrivals.get(name);
    await stage.provider.push(session, name, content);
    arrivals.set(name, files.acknowledged(name, content));
  };
  const runUntil = async (endMs: number): Promise<void> => {
    await onBeat(CAROUSEL.changeEveryMs, endMs, step);
    await Promise.all(arrivals.values());
  };
  return { ledger: files.ledger, runUntil };
}
