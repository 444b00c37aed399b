// Repairs one file: asks one server after another for what is still lacking, until nothing is.
import { setTimeout as sleep } from 'node:timers/promises';
import { repairUrl, toEsiRuns } from '@bmsc/adp';
import type { Procedure, RankedServer } from '@bmsc/announcement';
import { BlockLayout, type FdtFile } from '@bmsc/flute';
import { describeSystemError } from '@bmsc/udp';
import { backOffMs, inRandomOrder, type Receiver } from '../procedures/receiver';
import { Refused } from '../procedures/unicast';
import { chooseSymbols } from './choose-symbols';
import { alternateServer, RangeServer } from './range-server';
import { repairLink, SentToBroadcast, type RepairedSession } from './repair-link';
import type { Repairable, RepairServer, SymbolRun } from './repairable';
import { SymbolServer } from './symbol-server';

/** What one request asks for at most. Its runs keep the URL, or the Range header, within a few kilobytes. */
const REQUEST_BYTES = 1 << 20;
const REQUEST_RUNS = 128;
/** With these, a request for byte ranges keeps to the 2048 bytes of TS 26.346 9.3.6.2. */
const REQUEST_RANGES = 64;
/** A repair round may have to wait for a long file that is on air. */
const MAX_WAITS_FOR_BROADCAST = 100;
const FIRST_PAUSE_MS = 1000;
/** A server that restarts cuts its connections, and then refuses new ones. These faults earn so many further rounds. */
const FURTHER_ROUNDS: Partial<Record<string, number>> = { ECONNRESET: 1, ECONNREFUSED: 5 };

interface Fault {
  uri: string;
  error: NodeJS.ErrnoException;
}

export function canRepair(file: FdtFile, procedure: Procedure | undefined, { unicast }: Receiver): boolean {
  return unicast.isOn && Boolean(procedure ?? file.byteRangeUris ?? file.backupByteRangeUris);
}

/** By priority, and at random among equals. */
function announcedServers(
  procedure: Procedure | undefined,
  random: Receiver['random'],
): Pick<RankedServer, 'uri' | 'symbols'>[] {
  const { serviceUris = [], byteRanges = false, ranked } = procedure ?? {};
  if (!ranked) return inRandomOrder(serviceUris, random).map((uri) => ({ uri, symbols: !byteRanges }));
  const available = ranked.filter(({ untilSeconds = Infinity }) => Date.now() < untilSeconds * 1000);
  return inRandomOrder(available, random).sort((a, b) => a.priority - b.priority);
}

/** Resolves with the reason if it fails. */
export async function repairFile(
  target: Repairable,
  procedure: Procedure | undefined,
  receiver: Receiver,
  signal: AbortSignal,
  session?: RepairedSession,
): Promise<string | undefined> {
  for (let round = 0, waits = 0; ;) {
    const faults = await askEachServer(target, procedure, receiver, signal, session);
    if (!faults) return undefined;
    if (faults.at(-1)?.error instanceof SentToBroadcast && waits++ < MAX_WAITS_FOR_BROADCAST) {
      const waitMs = receiver.settings.silenceSeconds * 1000 + (procedure ? backOffMs(procedure, receiver.random) : 0);
      if (await sleep(waitMs, true, { signal }).catch(() => false)) continue;
    }
    const mayReturn = faults.some(({ error }) => round < (FURTHER_ROUNDS[error.code ?? ''] ?? 0));
    // The random share keeps an audience from coming back at one moment.
    const pauseMs = (): number => FIRST_PAUSE_MS * 2 ** round * (1 + receiver.random.next() / 2);
    if (mayReturn && (await sleep(pauseMs(), true, { signal }).catch(() => false))) {
      round++;
      continue;
    }
    const reasons = faults.map(({ uri, error }) => `${uri}: ${describeSystemError(error)}`);
    return reasons.join('; ') || 'no repair server is available';
  }
}

const originOf = (uri: string): string => (URL.canParse(uri) ? new URL(uri).origin : uri);

/** Servers of byte ranges come first, by their rank in the FDT. Resolves with the faults if none completes the file. */
async function askEachServer(
  target: Repairable,
  procedure: Procedure | undefined,
  { unicast, random, settings }: Receiver,
  signal: AbortSignal,
  session: RepairedSession | undefined,
): Promise<Fault[] | undefined> {
  const { byteRangeUris = [], backupByteRangeUris = [], contentLocation: fileUri, contentMd5 } = target.file;
  const isAvailable = (uri: string): boolean => Date.now() / 1000 < (target.file.byteRangesUntil?.[uri] ?? Infinity);
  const rangeUris = [byteRangeUris, backupByteRangeUris].flatMap((uris) =>
    inRandomOrder(uris.filter(isAvailable), random),
  );
  const link = repairLink(unicast, target.file, session);
  const servers: RepairServer[] = [
    ...rangeUris.map((uri) => alternateServer(uri, target, link, signal)),
    ...announcedServers(procedure, random).map(({ uri, symbols }) =>
      !symbols
        ? new RangeServer(repairUrl(uri, { fileUri, contentMd5, blocks: [] }), target, link, signal)
        : new SymbolServer(uri, target, link, signal),
    ),
  ];
  const faults: Fault[] = [];
  // Those that have failed another file are a last resort (TS 26.346 9.3.8).
  const hasFailed = ({ uri }: RepairServer): number => Number(session?.failingServers.has(originOf(uri)) ?? false);
  for (const server of servers.sort((a, b) => hasFailed(a) - hasFailed(b))) {
    try {
      await fetchAll(server, target, server instanceof RangeServer ? 'source' : settings.repairSymbols, session);
      session?.failingServers.delete(originOf(server.uri));
      return undefined;
    } catch (error) {
      faults.push({ uri: server.uri, error: error as Error });
      if (signal.aborted || error instanceof SentToBroadcast) break;
      if (!(error instanceof Refused) || error.status >= 500) session?.failingServers.set(originOf(server.uri), true);
    }
  }
  return faults;
}

/** An answer may hold fewer symbols than were asked for, and the rest is then asked for again (TS 26.346 9.3.7.1). */
async function fetchAll(
  server: RepairServer,
  target: Repairable,
  way: Receiver['settings']['repairSymbols'],
  session: RepairedSession | undefined,
): Promise<void> {
  for (let lackedBefore = Infinity; target.unfinishedBlocks().length > 0;) {
    const lacked = [...requests(target, way)];
    const count = lacked.flat().reduce((sum, run) => sum + run.count, 0);
    if (count >= lackedBefore) throw new Error('its answers lack symbols that were asked for');
    lackedBefore = count;
    try {
      for (const runs of lacked) await server.fetch(runs);
    } catch (error) {
      if (error instanceof SentToBroadcast) session?.joinRepairBroadcast(error.sdp);
      throw error;
    }
  }
}

function* requests(target: Repairable, way: Receiver['settings']['repairSymbols']): Generator<SymbolRun[]> {
  const { scheme, symbolSize, subBlocks } = target.oti;
  const layout = new BlockLayout(target.oti);
  const symbolsPerRequest = Math.ceil(REQUEST_BYTES / symbolSize);
  // A run of source symbols is one byte range in each sub-block.
  const runsPerRequest = way === 'source' ? Math.ceil(REQUEST_RANGES / subBlocks) : REQUEST_RUNS;
  let runs: SymbolRun[] = [];
  let room = symbolsPerRequest;
  for (const { sbn, held } of target.unfinishedBlocks()) {
    for (const run of toEsiRuns(chooseSymbols(scheme, layout.sourceSymbols(sbn), held(), way))) {
      for (let done = 0; done < run.count;) {
        const count = Math.min(room, run.count - done);
        runs.push({ sbn, first: run.first + done, count });
        done += count;
        room -= count;
        if (room > 0 && runs.length < runsPerRequest) continue;
        yield runs;
        [runs, room] = [[], symbolsPerRequest];
      }
    }
  }
  if (runs.length > 0) yield runs;
}
