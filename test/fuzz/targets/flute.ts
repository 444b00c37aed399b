// ALC packets and FDT instances.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { decodeContent, describeShortfall, type FdtFile, FluteReceiver, type ReceivedObject } from '@bmsc/flute';
import { XmlError } from '@bmsc/xml';
import { fdtText } from '../../../libs/protocols/flute/src/fdt/fdt-text';
import { readFdt } from '../../../libs/protocols/flute/src/fdt/read-fdt';
import {
  esiOf,
  handMadeFdt,
  isData,
  isFdt,
  NO_FEC,
  NOW_MS,
  raptor,
  seededBytes,
  TestReceiver,
  TestSender,
} from '../../support/flute';
import { documents, type Input, type Target } from '../target';

const FILE = seededBytes(1500);
const MAX_SYMBOL_BYTES = 16 << 20;
const SCHEMES = [
  NO_FEC,
  raptor(60, { symbolSize: 128 }),
  raptor(60, { symbolSize: 96, subBlocks: 3 }),
  raptor(60, { scheme: 'raptorq', symbolSize: 128 }),
  raptor(60, { scheme: 'raptorq', symbolSize: 96, subBlocks: 3 }),
];
const EXTRAS = {
  etag: '"1"',
  byteRangeUris: ['http://a.example/1'],
  backupByteRangeUris: ['http://b.example/1'],
  unicastAvailable: true,
  cacheExpiresNtp: 4_000_000_000,
};

/** A coded file lacks a source symbol, so that its decoder has to solve. */
const SESSIONS = SCHEMES.flatMap((fec) =>
  [
    new TestSender().add(FILE, { fec }),
    new TestSender().add(gzipSync(FILE), { fec, contentEncoding: 'gzip', contentLength: FILE.length, ...EXTRAS }),
  ].map((test) => {
    test.sender.close();
    return test.drain().filter((packet) => fec === NO_FEC || isFdt(packet) || esiOf(packet) !== 1);
  }),
);
const fdtOf = (packets: Input): string => new TestReceiver().take(packets).of('fdt')[0].fdt.xml;

/** The receiver reports whatever was thrown as a reason, so a slip of its own shows only in the wording. */
function checkReason(reason: string): void {
  assert.doesNotMatch(
    reason,
    /Cannot (read|convert|destr)|is not (a function|iterable)|Invalid .*length|Received |call stack/,
  );
}

/** Whether a file came whole. */
async function receive(packets: Input): Promise<boolean> {
  const blocks = new Map<ReceivedObject, { position: number; bytes: Uint8Array }[]>();
  const complete: [FdtFile, Uint8Array[]][] = [];
  const reasons: string[] = [];
  const receiver = new FluteReceiver({ maxSymbolBytes: MAX_SYMBOL_BYTES }, (event) => {
    if ('reason' in event) reasons.push(event.reason);
    if (event.type === 'described' || event.type === 'failed') blocks.set(event.object, []);
    if (event.type === 'block') blocks.get(event.object)!.push(event);
    if (event.type !== 'complete') return;
    const sorted = blocks.get(event.object)!.sort((a, b) => a.position - b.position);
    complete.push([event.object.file, sorted.map(({ bytes }) => bytes)]);
  });
  packets.forEach((packet, index) => receiver.push(packet, 'flow', NOW_MS + 100 * index));
  receiver.advance(NOW_MS + 60_000);
  reasons.push(...receiver.unfinished.map(describeShortfall));
  receiver.clear('the end');
  assert.equal(receiver.heldBytes, 0);
  let whole = false;
  for (const [file, transferred] of complete) {
    try {
      const chunks: Uint8Array[] = [];
      for await (const chunk of decodeContent(file, transferred)) chunks.push(chunk);
      whole ||= FILE.equals(Buffer.concat(chunks));
    } catch (error) {
      if ((error as Error).constructor !== Error) throw error;
    }
  }
  reasons.forEach(checkReason);
  return whole;
}

/** The last seed has a compressed FDT, which our sender never writes. */
export const alc: Target = {
  seeds: [
    ...SESSIONS,
    [handMadeFdt(gzipSync(fdtOf(SESSIONS[2])), { extensions: 'c1030000' }), ...SESSIONS[2].filter(isData)],
  ],
  read: receive,
};

export const fdt: Target = {
  seeds: documents(...SESSIONS.map(fdtOf)),
  text: true,
  refusals: [Error, XmlError],
  read([bytes]) {
    const instance = readFdt(fdtText(bytes, 0));
    instance.faults.forEach(checkReason);
    return instance.faults.length === 0 && instance;
  },
};

const DATA = SESSIONS.map((packets) => packets.filter(isData));

/** Sound packets meet a damaged description, whose FEC parameters then reach the decoders. */
export const describedPackets: Target = {
  seeds: fdt.seeds,
  text: true,
  read([bytes]) {
    const likeness = ([seed]: Input) =>
      bytes
        .toString()
        .split(' ')
        .filter((word) => seed.includes(word)).length;
    const scores = fdt.seeds.map(likeness);
    return receive([handMadeFdt(bytes), ...DATA[scores.indexOf(Math.max(...scores))]]);
  },
};
