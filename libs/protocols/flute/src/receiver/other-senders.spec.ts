// The receiver against packets that are spelt out from the RFCs: the forms that our sender never uses, and bad ones.
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import {
  extFti,
  fdtXml,
  handMade,
  handMadeFdt,
  hex,
  md5,
  NOW_MS,
  TestReceiver,
} from '../../../../../test/support/flute';
import { RAPTOR } from '../schemes/raptor';
import { RAPTORQ } from '../schemes/raptorq';

const HELLO = [['a', md5(Buffer.from('hello'))]];
const file = (attributes = 'Content-Length="5"', toi: number | bigint = 1, location = 'a') =>
  `<File TOI="${toi}" Content-Location="${location}" ${attributes}/>`;
const FDT = handMadeFdt(fdtXml(file()));

describe('what other senders do', () => {
  it('keeps two TSIs on a port apart, or takes only one', () => {
    const packets = [FDT, handMadeFdt(fdtXml(file(undefined, 1, 'b')), { tsi: 2 })];
    packets.push(handMade('other', { tsi: 2 }), handMade('hello'));
    expect(new TestReceiver().take(packets).delivered).toEqual([['b', md5(Buffer.from('other'))], ...HELLO]);
    expect(new TestReceiver({ tsi: 1 }).take(packets).delivered).toEqual(HELLO);
  });

  it('passes over unknown header extensions of both kinds', () => {
    const extensions = '6302aabbccddeeff' + 'f0010203';
    const packets = [handMadeFdt(fdtXml(file()), { extensions }), handMade('hello', { extensions })];
    expect(new TestReceiver().take(packets).delivered).toEqual(HELLO);
  });

  it('needs only Content-Length', () => {
    expect(new TestReceiver().take([FDT, handMade('hello')]).delivered).toEqual(HELLO);
  });

  it('needs no optional attribute when one packet has EXT_FTI', () => {
    const packets = [
      handMadeFdt(fdtXml(file(''), '')),
      handMade('hel'),
      handMade('lo', { esi: 1, extensions: extFti(5, 3) }),
    ];
    expect(new TestReceiver().take(packets).delivered).toEqual(HELLO);
  });

  it.each([
    ['32-bit fields', 'a0', 4, 4, 70_000, ''],
    ['a 48-bit TSI and a 112-bit TOI', 'f0', 6, 14, 2n ** 111n + 1n, ''],
    ['a 64-bit TOI with a small value', 'c0', 4, 8, 7, ''],
    ['the two time fields of RFC 3451', 'ac', 4, 4, 7, hex(0, 8)],
  ])('reads %s', (_name, flags, tsiBytes, toiBytes, toi, times) => {
    const tsi = 256 ** tsiBytes - 2;
    const widths = (value: number | bigint): [string, string] => [
      flags,
      hex(tsi, tsiBytes) + hex(value, toiBytes) + times,
    ];
    const packets = [
      handMadeFdt(fdtXml(file(undefined, toi)), { widths: widths(0) }),
      handMade('hello', { widths: widths(toi) }),
    ];
    expect(new TestReceiver({ tsi }).take(packets).delivered).toEqual(HELLO);
  });

  it.each([
    [1, deflateSync],
    [2, deflateRawSync],
    [3, gzipSync],
  ])('reads a FLUTE version 2 FDT with EXT_CENC %i', (encoding, compress) => {
    const fdt = handMadeFdt(compress(fdtXml(file())), { version: 2, extensions: `c1${hex(encoding, 1)}0000` });
    expect(new TestReceiver().take([fdt, handMade('hello')]).delivered).toEqual(HELLO);
  });

  it('uses data that came before its FDT, unless that was long ago', () => {
    expect(new TestReceiver().take([handMade('hello'), FDT]).delivered).toEqual(HELLO);
    expect(new TestReceiver().take([handMade('hello')]).take([FDT], NOW_MS + 61_000).delivered).toEqual([]);
  });

  it('uses no FDT beyond its expiry', () => {
    const later = NOW_MS + 3601_000;
    const late = new TestReceiver().take([FDT, handMade('hello')], later);
    expect([late.delivered, late.of('fdt')[0].fdt.expired]).toEqual([[], true]);
    expect(new TestReceiver().take([FDT]).take([handMade('hello')], later).delivered).toEqual([]);
  });

  it.each(['AAECBA==', 'MDAwMTAyMDQ='])('reads the Raptor scheme information %s of TR 26.946 7.2.1.3', (text) => {
    const oti = RAPTOR.otiFromFdt(307_200, { symbolSize: 256, schemeInfo: Buffer.from(text, 'base64') });
    expect(oti).toMatchObject({ sourceBlocks: 1, subBlocks: 2, alignment: 4 });
  });

  it('reads the RaptorQ EXT_FTI of RFC 6330 3.3', () => {
    expect(RAPTORQ.otiFromExtension(Buffer.from('0100000002000578030105080000', 'hex'))).toEqual({
      scheme: 'raptorq',
      transferLength: 2 ** 32 + 2,
      symbolSize: 1400,
      sourceBlocks: 3,
      subBlocks: 261,
      alignment: 8,
    });
  });

  it('reads the Raptor EXT_FTI of RFC 5053 3.2', () => {
    expect(RAPTOR.otiFromExtension(Buffer.from('0001000000020000057803040508', 'hex'))).toEqual({
      scheme: 'raptor',
      transferLength: 2 ** 32 + 2,
      symbolSize: 1400,
      sourceBlocks: 0x304,
      subBlocks: 5,
      alignment: 8,
    });
  });
});

describe('bad input', () => {
  const HUGE = 2 ** 48 - 1;
  const RAPTOR_INFO = 'Content-Length="800" FEC-OTI-FEC-Encoding-ID="1" FEC-OTI-Scheme-Specific-Info';

  it.each([
    ['symbol length 0', 'Content-Length="5" FEC-OTI-Encoding-Symbol-Length="0"', '', /symbol length is 0/],
    ['symbol length 0 in EXT_FTI', '', extFti(5, 0), /symbol length is 0/],
    ['a claimed length of 2^48 - 1', `Content-Length="${HUGE}"`, '', /allows 1 to 65536/],
    ['a claimed length of 2^48 - 1 in EXT_FTI', '', extFti(HUGE, 65535, 2 ** 32 - 1), /allows 1 to 65536/],
    ['a block of 4 GB', '', extFti(2 ** 32 - 2 ** 16, 65535, 65536), /bytes of memory/],
    ['block length 0', '', extFti(5, 5, 0), /source blocks/],
    ['Raptor with alignment 0', `${RAPTOR_INFO}="AAEBAA=="`, '', /aligned to 0/],
    ['an unknown FEC scheme', 'Content-Length="5" FEC-OTI-FEC-Encoding-ID="129"', '', /ID 129 is not supported/],
  ])('refuses %s within bounded memory, and the next file arrives', (_name, attributes, extensions, reason) => {
    const far = new TestReceiver().take([handMadeFdt(fdtXml(file(attributes, 2, 'bad') + file()))]);
    far.take([handMade('xxxxx', { toi: 2, extensions }), handMade('hello')]);
    expect(far.of('failed')).toMatchObject([{ reason: expect.stringMatching(reason) }]);
    expect(far.delivered).toEqual(HELLO);
    expect(far.receiver.heldBytes).toBeLessThan(10_000);
  });

  it.each([
    ['claims 2^48 - 1 bytes', handMade('<', { toi: 0, extensions: `c0100000${extFti(HUGE, 1)}` }), /claims/],
    ['has symbol length 0', handMade('<', { toi: 0, extensions: `c0100000${extFti(1, 0)}` }), /symbol length is 0/],
    ['is not XML', handMadeFdt('<FDT-Instance'), /not well formed/],
    ['is of FLUTE version 3', handMadeFdt(fdtXml(file()), { version: 3 }), /version is 3/],
  ])('reports an FDT that %s once, and reads the next', (_name, bad, reason) => {
    const far = new TestReceiver().take([bad, bad, FDT, handMade('hello')]);
    expect(far.of('fdt-fault')).toMatchObject([{ reason: expect.stringMatching(reason) }]);
    expect(far.delivered).toEqual(HELLO);
  });

  it('does not take a symbol that is cut short', () => {
    expect(new TestReceiver().take([FDT, handMade('hell'), handMade('hello')]).delivered).toEqual(HELLO);
  });

  it('holds a bounded amount of data that nothing describes', () => {
    const far = new TestReceiver();
    const body = Buffer.alloc(60_000);
    for (let esi = 0; esi < 1000; esi++) far.take([handMade(body, { toi: 2 + (esi % 7), esi })]);
    expect(far.receiver.heldBytes).toBeLessThanOrEqual(32 << 20);
    expect(far.take([handMade('hello'), FDT]).delivered).toEqual(HELLO);
  });
});
