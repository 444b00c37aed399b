// The crowd of TR 26.946 7.2.1.4: 5,000 receivers that each need 10 kB within 40 s, beside a live bearer.
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { GROUP_HEADER_BYTES, readSymbolContainer, repairUrl, type BlockRequest } from '@bmsc/adp';
import { createDecoder } from '@bmsc/fec';
import type { XmbClient } from '@bmsc/xmb-client';
import type { SessionView } from '@bmsc/xmb-format';
import { startBenchLab } from './lab';
import type { Measure } from './report';
import { percentile } from './statistics';

const RECEIVERS = 5000;
const LOST_BYTES = 10_000;
const SPARE_SYMBOLS = 4;
const WINDOW_MS = 40_000;
/** A server that falls behind would complete them all too, long after the window. */
const MAX_WAIT_MS = 5000;
/** One block without sub-blocks, so that a source symbol is a slice of the file. */
const CLIP_BYTES = 240_000;
const LIVE_BYTES = 20_000_000;
const TOLERANCE_PERCENT = 1;
const LOCATION = 'http://www.example.com/';

type Ask = (block: BlockRequest) => Promise<Buffer>;

async function broadcast(
  xmb: XmbClient,
  content: Buffer,
  carousel: 'none' | 'back-to-back',
): Promise<SessionView['x-bmsc']> {
  const { id } = await xmb.createService();
  const session = await xmb.createSession(id, {
    'session-start': Math.floor(Date.now() / 1000),
    'files-session': { 'ingest-mode': 'Push', 'carousel-mode': carousel, 'display-base-url': LOCATION },
  });
  await xmb.push(session, 'clip', content);
  while (!(await xmb.notifications(id)).some((entry) => entry['message-name'] === 'file-download-started'))
    await sleep(100);
  return session['x-bmsc'];
}

/** Each request has a connection of its own, as each receiver would. */
function askAt(serviceUri: string): Ask {
  return async (block) => {
    const url = repairUrl(serviceUri, { fileUri: `${LOCATION}clip`, blocks: [block] });
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      get(url, { agent: false }, resolve).on('error', reject),
    );
    const body = await buffer(response);
    if (response.statusCode !== 200)
      throw new Error(`The repair server answered ${response.statusCode}: ${body.toString()}`);
    return body;
  };
}

/** A receiver that lost a run of source symbols asks for repair symbols until it can decode. Gives whether it has the clip. */
async function repairOne(ask: Ask, clip: Buffer, symbolSize: number): Promise<boolean> {
  const sourceSymbols = Math.ceil(clip.length / symbolSize);
  const lost = Math.ceil(LOST_BYTES / symbolSize);
  const count = lost + SPARE_SYMBOLS;
  const [firstLost, firstRepair] = [randomInt(sourceSymbols - lost), randomInt(sourceSymbols, 60_000)];
  const decoder = createDecoder('raptor', { sourceSymbols, symbolSize, subBlocks: 1, alignment: 4 });
  try {
    for (let esi = 0; esi < sourceSymbols; esi++) {
      if (esi < firstLost || esi >= firstLost + lost) decoder.addSymbol(esi, clip, esi * symbolSize);
    }
    for (let round = 0; round < 10; round++) {
      const answer = await ask({ sbn: 0, esis: [{ first: firstRepair + round * count, count }] });
      const [{ esi, symbols }] = readSymbolContainer(answer, { scheme: 'raptor', symbolSize });
      for (let at = 0; at < count; at++) decoder.addSymbol(esi + at, symbols, at * symbolSize);
      const block = decoder.decode();
      if (block) return clip.equals(block.subarray(0, clip.length));
    }
    return false;
  } finally {
    decoder.release();
  }
}

export async function* repairSuite(): AsyncGenerator<Measure> {
  const lab = await startBenchLab();
  try {
    const clip = randomBytes(CLIP_BYTES);
    const ask = askAt((await broadcast(lab.xmb, clip, 'none')).repair?.['service-uris']?.[0] ?? '');
    const symbolSize = (await ask({ sbn: 0, esis: [{ first: 0, count: 1 }] })).length - GROUP_HEADER_BYTES;
    const {
      address = '',
      port = 0,
      bitrate = 0,
    } = (await broadcast(lab.xmb, randomBytes(LIVE_BYTES), 'back-to-back')).bearer;

    const counter = new Worker(require.resolve('./wire-counter'), { workerData: { address, port } });
    await once(counter, 'message');
    const waitsMs: number[] = [];
    const outcomes = await Promise.allSettled(
      Array.from({ length: RECEIVERS }, async () => {
        await sleep(randomInt(WINDOW_MS));
        const startMs = performance.now();
        return repairOne(ask, clip, symbolSize).finally(() => waitsMs.push(performance.now() - startMs));
      }),
    );
    counter.postMessage('stop');
    const [kbps] = (await once(counter, 'message')) as [number];
    await counter.terminate();

    const repaired = outcomes.filter((outcome) => outcome.status === 'fulfilled' && outcome.value).length;
    const [median, worst] = [0.5, 1].map((share) => percentile(waitsMs, share).toFixed(0));
    yield {
      name: `${RECEIVERS} receivers repair 10 kB each in ${WINDOW_MS / 1000} s`,
      measured: `${repaired} complete; median ${median} ms, worst ${worst} ms`,
      target: {
        says: `all, none waiting over ${MAX_WAIT_MS} ms`,
        met: repaired === RECEIVERS && Math.max(...waitsMs) <= MAX_WAIT_MS,
      },
    };
    const errorPercent = (kbps / bitrate - 1) * 100;
    yield {
      name: 'Wire rate of a live bearer meanwhile',
      measured: `${kbps.toFixed(0)} of ${bitrate} kbit/s (${errorPercent.toFixed(2)} %)`,
      target: { says: `within ${TOLERANCE_PERCENT} %`, met: Math.abs(errorPercent) <= TOLERANCE_PERCENT },
    };
  } finally {
    await lab.stop();
  }
}
