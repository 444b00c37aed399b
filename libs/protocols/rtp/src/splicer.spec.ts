import { saysBye } from './packet';
import { Splicer } from './splicer';

function rtp(ssrc: number, sequence: number, timestamp: number) {
  const packet = Buffer.alloc(20);
  packet.writeUInt16BE(0x8060);
  packet.writeUInt16BE(sequence, 2);
  packet.writeUInt32BE(timestamp, 4);
  packet.writeUInt32BE(ssrc, 8);
  return packet;
}

const words = (...values: number[]) =>
  Buffer.from(values.map((value) => value.toString(16).padStart(8, '0')).join(''), 'hex');

function pass(splicer: Splicer, packet: Buffer, nowMs: number) {
  return splicer.rtp(packet, 90_000, nowMs) && packet;
}

describe('a splicer', () => {
  it('leaves the first source alone, and continues it with the next across both wraps', () => {
    const splicer = new Splicer();
    expect(pass(splicer, rtp(1, 65_535, 2 ** 32 - 1000), 0)).toEqual(rtp(1, 65_535, 2 ** 32 - 1000));
    expect(pass(splicer, rtp(1, 65_534, 2 ** 32 - 4000), 0)).toEqual(rtp(1, 65_534, 2 ** 32 - 4000));
    splicer.cut();
    expect(pass(splicer, rtp(2, 500, 7), 100)).toEqual(rtp(1, 0, 8000));
    expect(pass(splicer, rtp(2, 502, 107), 101)).toEqual(rtp(1, 2, 8100));
  });

  it('lets another SSRC in only when the present one has gone silent', () => {
    const splicer = new Splicer();
    pass(splicer, rtp(1, 10, 0), 0);
    expect(pass(splicer, rtp(2, 99, 0), 999)).toBe(false);
    expect(pass(splicer, rtp(2, 99, 0), 1000)).toEqual(rtp(1, 11, 90_000));
    expect(pass(splicer, Buffer.from('not RTP at all'), 1000)).toBe(false);
  });

  it('rewrites a sender report and a description, and leaves out reception reports and BYE', () => {
    const splicer = new Splicer();
    const compound = words(0x81c8000c, 2, 5, 6, 57, 9, 9, 0, 0, 0, 0, 0, 0, 0x81ca0002, 2, 0x01016100, 0x81cb0001, 2);
    pass(splicer, rtp(1, 10, 0), 0);
    splicer.cut();
    expect(splicer.rtcp(compound)).toBeUndefined();
    pass(splicer, rtp(2, 99, 7), 100);
    expect(splicer.rtcp(compound)).toEqual(words(0x80c80006, 1, 5, 6, 9050, 2, 16, 0x81ca0002, 1, 0x01016100));
    expect([saysBye(compound), saysBye(splicer.rtcp(compound)!)]).toEqual([true, false]);
  });
});
