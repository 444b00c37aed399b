import {
  bodyOf,
  esiOf,
  isData,
  isFdt,
  md5,
  NO_FEC,
  NOW_MS,
  raptor,
  seededBytes,
  TestReceiver,
  TestSender,
  toiOf,
} from '../../../../../test/support/flute';
import { checkFecChoice } from './object-plan';
import { transmissionBytes, wireRateKbps } from './wire-rate';

const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

describe('data packets', () => {
  it('have the MBMS header, no extension, and no padding under No-Code', () => {
    const packets = new TestSender({ tsi: 0x1234 }).add(Buffer.from('abc'), { toi: 0xbeef }).drain().filter(isData);
    expect(packets.map((packet) => packet.toString('hex'))).toEqual(['10110300000000001234beef00000000616263']);
  });

  it('carry ceil(K * R / 100) repair symbols for each block', () => {
    const fec = raptor(15, { symbolSize: 4 });
    const packets = new TestSender()
      .add(seededBytes(4 * 8195), { fec })
      .drain()
      .filter(isData);
    const inBlock = (sbn: number) => packets.filter((packet) => packet.readUInt16BE(12) === sbn).length;
    expect([inBlock(0), inBlock(1), packets.length]).toEqual([4098 + 615, 4097 + 615, 8195 + 1230]);
  });

  it.each([
    ['No-Code', NO_FEC, 200_000],
    ['Raptor in two blocks', raptor(15, { symbolSize: 4 }), 4 * 8195],
    ['Raptor with several symbols a packet', raptor(40), 30_000],
    ['Raptor, held in slices', raptor(10), 900_000],
  ])('of a pass that resumes are the rest of the whole pass: %s', (_, fec, size) => {
    const start = (fromBytes?: number) =>
      new TestSender({ blockBudget: { bytesLeft: 0 } }).add(seededBytes(size), { fec, round: 1, fromBytes });
    const whole = start().drain().filter(isData).map(md5);
    for (const share of [0.1, 0.48, 0.6, 0.97]) {
      const broken = start();
      let sent = 0;
      while (sent < Math.floor(whole.length * share)) if (isData(broken.next()!)) sent++;
      const packets = start(broken.sender.progress!.sentBytes).drain();
      const rest = packets.filter(isData).map(md5);
      expect(isFdt(packets[0])).toBe(true);
      expect([0, 1, 2]).toContain(sent + rest.length - whole.length);
      expect(rest).toEqual(whole.slice(-rest.length));
    }
    expect(start(size).drain().filter(isData).map(md5)).toEqual(whole.slice(-1));
  });

  it('set the close-object flag at the end of the last round only', () => {
    const closing = (last: boolean) =>
      new TestSender()
        .add(seededBytes(4000), { last })
        .drain()
        .filter(isData)
        .map((packet) => packet[1] & 1);
    expect([closing(false), closing(true)]).toEqual([
      [0, 0, 0],
      [0, 0, 1],
    ]);
  });

  it('bring new repair symbols each round, until the ESIs run out', () => {
    const esis = (round: number) =>
      new TestSender()
        .add(seededBytes(400), { fec: raptor(50, { symbolSize: 100 }), round })
        .drain()
        .filter(isData)
        .map(esiOf);
    expect(esis(0)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(esis(1)).toEqual([0, 1, 2, 3, 6, 7]);
    expect(esis(32757)).toEqual([0, 1, 2, 3, 65518, 65519]);
    expect(esis(32758)).toEqual(esis(0));
  });

  it.each([1, 12, 13, 500, 1440])('protect an object of %i bytes against the loss of any two packets', (size) => {
    const bytes = seededBytes(size);
    const packets = new TestSender().add(bytes, { fec: raptor(20) }).drain();
    for (const first of packets) {
      for (const second of packets) {
        const rest = packets.filter((packet) => packet !== first && packet !== second);
        expect(new TestReceiver().take(rest).delivered).toEqual([['file-1', md5(bytes)]]);
      }
    }
  });

  it('stay within 2048 bytes under the 5g-mag profile', () => {
    const packets = new TestSender({ profile: '5g-mag', maxPacketSize: 8972 }).add(seededBytes(9000)).drain();
    expect(Math.max(...packets.map(({ length }) => length))).toBe(2048);
  });
});

describe('the queue', () => {
  it('goes on after a source fails, and does not announce a file that it cannot read', () => {
    const test = new TestSender().add(seededBytes(10), { toi: 1 }, () => {
      throw new Error('the disk is gone');
    });
    test.add(seededBytes(10), { toi: 0 }).add(seededBytes(10), { toi: 3 }).drain();
    expect(test.of('failed')).toMatchObject([
      { id: '1', reason: 'the disk is gone' },
      { id: '0', reason: expect.stringContaining('The TOI is 0') },
    ]);
    expect(test.of('fdt')).toMatchObject([{ xml: expect.stringContaining('TOI="3"') }]);
    expect(test.of('sent')).toMatchObject([{ id: '3' }]);
  });

  it('withdraws a transmission that is on air, prepared or waiting', () => {
    const test = new TestSender();
    for (const toi of [1, 2, 3, 4]) test.add(seededBytes(5000), { toi });
    test.next();
    test.sender.prepareAhead();
    expect(['1', '2', '3', '9'].map((id) => test.sender.withdraw(id))).toEqual([true, true, true, false]);
    expect(new Set(test.drain().map(toiOf))).toEqual(new Set([0, 4]));
  });

  it('reads at most one block beyond the one on air, across objects', () => {
    const blockBytes = 64 * 1456;
    const test = new TestSender();
    let [read, sent, mostAhead] = [0, 0, 0];
    for (const toi of [1, 2]) test.add(Buffer.alloc(5 * blockBytes), { toi }, ({ length }) => void (read += length));
    for (let packet; (packet = test.next());) {
      if (isData(packet)) sent += bodyOf(packet).length;
      while (test.sender.prepareAhead());
      mostAhead = Math.max(mostAhead, read - sent);
    }
    expect([read, mostAhead]).toEqual([10 * blockBytes, 2 * blockBytes]);
  });

  it('reports its progress in bytes of the object', () => {
    const test = new TestSender().add(seededBytes(4 * 1456));
    for (let data = 0; data < 2;) if (isData(test.next()!)) data++;
    expect(test.sender.progress).toEqual({ id: '1', sentBytes: 2 * 1456, totalBytes: 4 * 1456 });
  });

  it('refuses gzip under the 5g-mag profile', () => {
    const test = new TestSender({ profile: '5g-mag' }).add(seededBytes(10), { contentEncoding: 'gzip' });
    expect(test.drain()).toEqual([]);
    expect(test.of('failed')).toMatchObject([{ reason: expect.stringContaining('no content encoding') }]);
  });
});

describe('closing the session', () => {
  it('flags three packets after the queue, and takes nothing more', () => {
    const test = new TestSender().add(seededBytes(10));
    test.sender.close();
    const packets = test.add(seededBytes(10), { toi: 2 }).drain();
    expect(packets.map((packet) => packet[1] & 2)).toEqual([0, 0, 0, 0, 0, 0, 2, 2, 2]);
    expect(test.of('failed')).toMatchObject([{ id: '2' }]);
    expect([test.sender.closed, test.sender.nextDueMs]).toEqual([true, Infinity]);
  });

  it.each([
    ['3gpp', Array(3).fill('101208000000000000010000')],
    ['5g-mag', []],
  ] as const)('keeps the TSI to 16 bits once the FDT has expired, under the %s profile', (profile, expected) => {
    const test = new TestSender({ profile }).add(seededBytes(5000));
    test.next();
    test.sender.close({ discard: true });
    expect(test.drain(NOW_MS + 3600_000).map((packet) => packet.toString('hex', 0, 12))).toEqual(expected);
    expect(test.sender.closed).toBe(true);
  });
});

describe('the cost on the wire', () => {
  const format = { profile: '3gpp', maxPacketSize: 1472, ipOverheadBytes: 28 } as const;
  const choices = [NO_FEC, raptor(20), raptor(40, { symbolSize: 256 })];
  const wireBytes = (packets: Buffer[]) => sum(packets.map(({ length }) => length + 28));

  it.each([0, 1, 700, 9000, 1_000_000])('is known to the byte for an object of %i bytes', (size) => {
    const object = { toi: 1, contentLocation: 'a', contentType: 'b', contentLength: size, transferLength: size };
    for (const fec of choices) {
      const packets = new TestSender().add(seededBytes(size), { ...object, contentMd5: undefined, fec }).drain();
      expect(transmissionBytes({ ...format, fec, object })).toBe(wireBytes(packets));
    }
  });

  it.each(choices)('gives a large object its payload rate within 0.2 percent with %j', (fec) => {
    const size = 5_000_000;
    const packets = new TestSender().add(seededBytes(size), { fec }).drain();
    const achieved = (wireRateKbps({ ...format, fec, payloadRateKbps: 1000 }) * size) / wireBytes(packets);
    expect(Math.abs(achieved - 1000)).toBeLessThan(2);
    expect(packets.filter(isFdt).length / packets.length).toBeLessThan(0.01);
  });
});

describe('checkFecChoice', () => {
  it.each([
    [raptor(20), '5g-mag', /5g-mag profile has no FEC scheme "raptor"/],
    [raptor(601), '3gpp', /redundancy is 601 %/],
    [raptor(20, { symbolSize: 1460 }), '3gpp', /from 1 to 1456/],
    [raptor(20, { symbolSize: 1001 }), '3gpp', /1001/],
    [{ ...NO_FEC, subBlocks: 2 }, '3gpp', /No-Code has no sub-blocks/],
  ] as const)('refuses %j under %s', (fec, profile, message) => {
    expect(() => checkFecChoice(fec, profile, 1472)).toThrow(message);
  });
});
