import { createHash } from 'node:crypto';
import { createEncoder } from '@bmsc/fec';
import { IndependentLoss } from '@bmsc/loss-model';
import { Protector, Recoverer } from '.';

const FORMAT = { symbolSize: 84, maxSourceSymbols: 4096 };
type Sent = { flow: number; bytes: Buffer; atMs: number };

const payload = (n: number, length: number) => createHash('shake128', { outputLength: length }).update(`${n}`).digest();
const stream = (count: number, gapMs = 5): Sent[] =>
  Array.from({ length: count }, (_, n) => ({
    flow: 1 + (n % 3),
    bytes: payload(n, [1316, 161, 1400, 0, 700][n % 5]),
    atMs: n * gapMs,
  }));

/** What goes on air; flow 0 is the repair flow. */
function protect(packets: Sent[], options = {}) {
  const air: Sent[] = [];
  let atMs = 0;
  const settings = {
    ...FORMAT,
    redundancyPercent: 30,
    periodMs: 1000,
    maxPacketBytes: 1472,
    firstBlock: 65_534,
    ...options,
  };
  const protector = new Protector(settings, (packet) => air.push({ flow: 0, bytes: Buffer.from(packet), atMs }));
  for (const packet of packets) {
    const id = Buffer.alloc(4);
    id.writeUInt32BE(protector.add(packet.flow, packet.bytes, (atMs = packet.atMs)));
    air.push({ ...packet, bytes: Buffer.concat([packet.bytes, id]) });
  }
  protector.finishBlock();
  return air;
}

function recover(air: Sent[]) {
  const out: Sent[] = [];
  let nowMs = 0;
  const options = { ...FORMAT, minBufferMs: 2000, flows: [{ id: 1 }, { id: 2 }, { id: 3 }] };
  const recoverer = new Recoverer(options, (flow, bytes) => out.push({ flow, bytes, atMs: nowMs }));
  for (const { flow, bytes, atMs } of air) {
    nowMs = atMs;
    if (flow) recoverer.addSource(flow, bytes, atMs);
    else recoverer.addRepair(bytes, atMs);
  }
  while (recoverer.dueMs < Infinity) recoverer.advance((nowMs = recoverer.dueMs));
  return { out, counts: recoverer.counts };
}

const contents = (packets: Sent[]) => packets.map(({ flow, bytes }) => `${flow} ${bytes.toString('base64')}`);
const lose = (air: Sent[], percent: number) => {
  const loss = new IndependentLoss(percent, 7);
  return air.filter(() => !loss.drops());
};

describe('the protector', () => {
  it('lays out the block and the payload ids of RFC 6681 5 and 6.2', () => {
    const packets = [
      { flow: 1, bytes: Buffer.from('abcde'), atMs: 0 },
      { flow: 2, bytes: Buffer.from('fghijk'), atMs: 0 },
    ];
    const [first, second, repair] = protect(packets, { symbolSize: 4, firstBlock: 0x1234 });
    expect([first, second].map(({ bytes }) => bytes.subarray(-4).toString('hex'))).toEqual(['12340000', '12340002']);
    const block = Buffer.from('\x01\x00\x05abcde\x02\x00\x06fghijk\0\0\0');
    const shape = { sourceSymbols: 5, symbolSize: 4, subBlocks: 1, alignment: 4 };
    const symbols = Buffer.alloc(12);
    createEncoder('raptor', shape, (into) => (into.set(block), 20), { repair: true }).writeSymbols(5, 3, symbols, 0);
    expect(repair.bytes.toString('hex')).toBe(`123400050005${symbols.toString('hex')}`);
  });

  it('keeps to the period, the block length, the packet size and the redundancy', () => {
    const blocksOf = (air: Sent[]) =>
      new Map(air.filter(({ flow }) => !flow).map(({ bytes }) => [bytes.readUInt16BE(0), bytes.readUInt16BE(4)]));
    expect([...blocksOf(protect(stream(800))).keys()]).toEqual([65_534, 65_535, 0, 1]);
    const air = protect(stream(2000, 0));
    const lengths = [...blocksOf(air).values()];
    expect(Math.max(...lengths)).toBeLessThanOrEqual(4096);
    const symbols = air.reduce((sum, { flow, bytes }) => sum + (flow ? 0 : (bytes.length - 6) / 84), 0);
    expect(symbols / lengths.reduce((a, b) => a + b)).toBeCloseTo(0.3, 2);
    expect(Math.max(...air.map(({ bytes }) => bytes.length))).toBeLessThanOrEqual(1472);
  });
});

describe('the recoverer', () => {
  const packets = stream(2000);
  const air = protect(packets);

  it('adds no delay without loss', () => {
    expect(recover(air).out.map(({ atMs }) => atMs)).toEqual(packets.map(({ atMs }) => atMs));
  });

  it('gives every packet in order through 10 % loss, duplicates and reordering', () => {
    const heard = lose(air, 10).flatMap((packet, index) => (index % 7 ? [packet] : [packet, packet]));
    for (let at = 10; at + 3 < heard.length; at += 11) [heard[at], heard[at + 3]] = [heard[at + 3], heard[at]];
    const { out, counts } = recover(heard);
    expect(contents(out)).toEqual(contents(packets));
    expect(counts.recovered).toBeGreaterThan(150);
  });

  it('gives what came, in order and within the buffer time, when too much is lost', () => {
    const heard = lose(air, 50);
    const source = heard
      .filter(({ flow }) => flow)
      .map((packet) => ({ ...packet, bytes: packet.bytes.subarray(0, -4) }));
    const { out, counts } = recover(heard);
    expect(contents(out)).toEqual(contents(source));
    expect(counts.gaps).toBeGreaterThan(100);
    expect(Math.max(...out.map(({ atMs }, index) => atMs - source[index].atMs))).toBeLessThan(2100);
  });

  it('recovers a lone tiny packet', () => {
    const lone = [{ flow: 2, bytes: Buffer.from('x'), atMs: 0 }];
    expect(contents(recover(protect(lone, { redundancyPercent: 500 }).slice(1)).out)).toEqual(contents(lone));
  });

  it.each([20_000, 65_530, 5])('follows a sender that starts anew at block %d', (firstBlock) => {
    const later = stream(400).map((packet) => ({ ...packet, atMs: packet.atMs + 10_000 }));
    const { out } = recover([...protect(stream(400)), ...protect(later, { firstBlock })]);
    expect(contents(out)).toEqual(contents([...stream(400), ...later]));
  });

  it('takes a repair packet without symbols for no fault', () => {
    const empty = [0, 1].map((flow) => recover([{ flow, bytes: Buffer.alloc(6, 0xff), atMs: 0 }]).counts.malformed);
    // As a source packet, the same bytes have an ESI beyond any block.
    expect(empty.sort()).toEqual([0, 1]);
  });

  it('counts what cannot be of these flows, and goes on', () => {
    const junk = [0, 3, 7, 90].flatMap((length) =>
      [0, 1].map((flow) => ({ flow, bytes: Buffer.alloc(length, 0xff), atMs: 0 })),
    );
    const { out, counts } = recover([...junk, ...air]);
    expect([counts.malformed, out.length]).toEqual([8, packets.length]);
  });

  it('gives gaps up before tiny packets fill the memory', () => {
    let delivered = 0;
    const options = { symbolSize: 4, maxSourceSymbols: 8192, minBufferMs: 60_000, flows: [{ id: 1 }] };
    const recoverer = new Recoverer(options, () => delivered++);
    // Each block lacks its first packet.
    for (let n = 0; n < 300_000 && delivered === 0; n++) {
      const id = Buffer.alloc(4);
      id.writeUInt32BE(Math.floor(n / 8000) * 0x10000 + 1 + (n % 8000));
      recoverer.addSource(1, id, 0);
    }
    expect(delivered).toBe(8000);
  });
});
