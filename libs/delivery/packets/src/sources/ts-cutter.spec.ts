import { TsCutter } from './ts-cutter';

const packets = (from: number, count: number) =>
  Buffer.concat(Array.from({ length: count }, (_, n) => Buffer.alloc(188, from + n).fill(0x47, 0, 1)));

function cut(stream: Buffer, chunkBytes: number, maxBytes = 1472) {
  const cutter = new TsCutter();
  const datagrams: Buffer[] = [];
  const take = (short: boolean) => {
    for (let datagram; (datagram = cutter.next(maxBytes, short));) datagrams.push(datagram);
  };
  for (let at = 0; at < stream.length; at += chunkBytes) {
    cutter.add(stream.subarray(at, at + chunkBytes));
    take(false);
  }
  take(true);
  return datagrams;
}

it.each([1, 100, 188, 65_536])('cuts seven packets a datagram from chunks of %d bytes', (chunkBytes) => {
  expect(cut(packets(0, 16), chunkBytes)).toEqual([packets(0, 7), packets(7, 7), packets(14, 2)]);
});

it('cuts fewer under a small MTU', () => {
  expect(cut(packets(0, 4), 1000, 548)).toEqual([packets(0, 2), packets(2, 2)]);
});

it('passes over damage, though it holds the sync byte', () => {
  const stream = Buffer.concat([Buffer.from('GG'), packets(0, 9), Buffer.from('a Gap'), packets(9, 9)]);
  expect(Buffer.concat(cut(stream, 500))).toEqual(packets(0, 18));
});

it('gives up on a stream that is no TS', () => {
  expect(() => cut(Buffer.alloc(100_000), 4096)).toThrow('not an MPEG-2 TS');
});
