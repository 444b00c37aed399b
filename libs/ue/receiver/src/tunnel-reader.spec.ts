import { handMade, hex } from '../../../../test/support/flute';
import { compressAll, STREAMS, streamOf } from '../../../../test/support/rtp-streams';
import { TunnelReader } from './tunnel-reader';

const sender = { address: '127.0.0.1', port: 2152 };
const [fieldsOf] = Object.values(STREAMS);
const gtp = (packet: Buffer, teid = 1, flags = '30', optional = '') =>
  Buffer.concat([
    Buffer.from(`${flags}ff${hex(packet.length + optional.length / 2, 2)}${hex(teid, 4)}${optional}`, 'hex'),
    packet,
  ]);

describe.each([
  ['IPv4', false, 28],
  ['IPv6', true, 48],
])('a tunnel of %s', (_, ipv6, headerBytes) => {
  const packets = streamOf(fieldsOf, ipv6, 20);
  const compressed = compressAll(packets, [{ profile: 1, refreshMs: Infinity }]);

  it.each([
    ['bare', packets],
    ['by GTP-U', packets.map((packet) => gtp(packet))],
    ['by GTP-U with a sequence number', packets.map((packet) => gtp(packet, 1, '32', '00010085'))],
    ['by GTP-U with two extension headers', packets.map((packet) => gtp(packet, 1, '34', '000000850100004001086800'))],
    ['with ROHC', compressed],
    ['by GTP-U with ROHC', compressed.map((packet) => gtp(packet))],
  ])('is read %s', (_, datagrams) => {
    const reader = new TunnelReader();
    expect(datagrams.map((datagram) => reader.read(datagram, sender)?.payload)).toEqual(
      packets.map((packet) => packet.subarray(headerBytes)),
    );
    expect(reader.read(handMade('plain'), { ...sender, port: 1 })).toBeUndefined();
  });
});

it('finds nothing in a datagram that is cut short', () => {
  const whole = gtp(streamOf(fieldsOf, false, 1)[0], 1, '34', '0000008501000000');
  for (let length = 0; length < whole.length; length++) {
    const cut = Buffer.from(whole.subarray(0, length));
    if (length >= 8) cut.writeUInt16BE(length - 8, 2);
    expect(new TunnelReader().read(cut, sender)).toBeUndefined();
  }
});
