// RTSP, RTP, SRTP, ROHC and packet FEC.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { RohcDecompressor } from '@bmsc/rohc';
import { isRtcp, payloadOffset, saysBye, Splicer, SrtpReceiver, TsPacketizer } from '@bmsc/rtp';
import { Protector, Recoverer } from '@bmsc/stream-fec';
import { authorizerFor } from '../../../libs/net/rtsp/src/authorization';
import { MessageReader, transportPair, writeInterleaved, writeMessage } from '../../../libs/net/rtsp/src/message';
import { applyKeystream, deriveKeys } from '../../../libs/protocols/rtp/src/srtp';
import { compressAll, STREAMS, streamOf } from '../../support/rtp-streams';
import { hex, type Target } from '../target';

const RTP = [0, 1, 2].map((n) => hex(`8060 000${n} 00000${n}00 00000007 a5a5a5a5`));
/** With a CSRC and an extension. */
RTP.push(hex('9160 0003 00000300 00000007 00000008 bede0001 10ff0000 a5a5'));
/** A sender report, a description and a BYE. */
const RTCP = hex(`80c80006 00000007 ${'00000001'.repeat(5)} 81ca0002 00000007 01016100 81cb0001 00000007`);

const CAMERA = new URL('rtsp://user:secret@camera.example/live');
const RTSP = [
  writeMessage(`SETUP ${CAMERA.pathname} RTSP/1.0`, { CSeq: 1, Transport: 'RTP/AVP;unicast;client_port=5000-5001' }),
  writeMessage('RTSP/1.0 401 Unauthorized', { 'WWW-Authenticate': 'Basic realm="a", Digest nonce="b", qop=auth' }),
  writeInterleaved({ channel: 0, packet: RTP[0] }),
  writeMessage('RTSP/1.0 200 OK', { CSeq: 2, Session: '1;timeout=60' }, 'v=0\r\n'),
];

export const rtsp: Target = {
  seeds: [RTSP, [Buffer.concat(RTSP)]],
  text: true,
  refusals: [Error],
  read(chunks) {
    const reader = new MessageReader();
    const items = chunks.flatMap((chunk) => [...reader.read(chunk)]);
    const headers = items.flatMap((item) => ('headers' in item ? [...item.headers.values()] : []));
    for (const value of headers) authorizerFor(value, CAMERA, 'cnonce')?.('PLAY', CAMERA.pathname);
    return items.length >= RTSP.length && headers.map((value) => transportPair(value, 'client_port'));
  },
};

/** Whether all packets go on. */
function splice(packets: Buffer[]): boolean {
  const splicer = new Splicer();
  packets.forEach(saysBye);
  return packets
    .map((packet, n) => (isRtcp(packet) ? splicer.rtcp(packet) : splicer.rtp(packet, 90_000, 600 * n)))
    .every(Boolean);
}

export const rtp: Target = { seeds: [[...RTP, RTCP]], read: splice };

const MASTER = { key: Buffer.alloc(16, 1), salt: Buffer.alloc(14, 2) };
const KEYS = { rtp: deriveKeys(MASTER, 0), rtcp: deriveKeys(MASTER, 3) };
const TAG_BYTES = 10;

function encrypted(packet: Buffer): Buffer {
  const [keys, offset, index] = isRtcp(packet) ? [KEYS.rtcp, 8, 1] : [KEYS.rtp, payloadOffset(packet)!, packet[3]];
  const trailer = hex(isRtcp(packet) ? '80000001' : '');
  return Buffer.concat([packet.subarray(0, offset), applyKeystream(keys, 7, index, packet.subarray(offset)), trailer]);
}

function signed(packet: Buffer): Buffer {
  const [{ authentication }, rollovers] = isRtcp(packet) ? [KEYS.rtcp, ''] : [KEYS.rtp, '00000000'];
  const tag = createHmac('sha1', authentication).update(packet).update(hex(rollovers)).digest();
  return Buffer.concat([packet, tag.subarray(0, TAG_BYTES)]);
}

/** Packets get their tag after the damage, which would else end at the check of the tag. */
export const srtp: Target = {
  seeds: [[...RTP, RTCP].map(encrypted)],
  read(packets) {
    const receiver = new SrtpReceiver(MASTER, TAG_BYTES);
    for (const packet of packets) assert.equal(receiver.open(packet), undefined);
    const opened = packets.flatMap((packet) => receiver.open(signed(packet)) ?? []);
    return splice(opened) && opened.length === packets.length;
  },
};

const TS = Buffer.concat(Array.from({ length: 6 }, () => Buffer.concat([hex('47010010')], 188)));

export const transportStream: Target = {
  seeds: [[TS.subarray(0, 376), TS.subarray(376, 700), TS.subarray(700)]],
  read(datagrams) {
    const packetizer = new TsPacketizer(7);
    const payloads = datagrams.flatMap((datagram) => packetizer.wrap(datagram, 0)?.subarray(12) ?? []);
    return Buffer.concat(payloads).length === TS.length;
  },
};

/** Every sixth packet of each stream, so that few of them bring its changes and the larger headers. */
export const rohc: Target = {
  seeds: Object.values(STREAMS).flatMap((fieldsOf, index) =>
    ([0, 1, 1, 2] as const).map((profile, variant) => {
      const fields = (n: number) => ({ ...fieldsOf(n < 12 ? n : 6 * n), ...(variant === 2 && { checksum: false }) });
      return compressAll(
        streamOf(fields, index % 2 === 1, 36),
        [{ profile, refreshMs: 500 }],
        index % 3 === 0 ? 16_383 : 15,
      );
    }),
  ),
  read(packets) {
    const decompressors = [new RohcDecompressor(), new RohcDecompressor(16_383)];
    for (const packet of packets) for (const decompressor of decompressors) decompressor.decompress(packet);
    return decompressors.some(({ dropped }) => Object.values(dropped).every((count) => count === 0));
  },
};

const FORMAT = { symbolSize: 16, maxSourceSymbols: 256 };
const PROTECTED_PACKETS = 12;

/** A first byte stands for the port: 0 for the repair flow. One source packet is lost. */
function protectedFlows(firstBlock: number): Buffer[] {
  const air: Buffer[] = [];
  const options = { ...FORMAT, redundancyPercent: 60, periodMs: 100, maxPacketBytes: 80, firstBlock };
  const protector = new Protector(options, (packet) => air.push(Buffer.concat([Buffer.of(0), packet])));
  for (let n = 0; n < PROTECTED_PACKETS; n++) {
    const [flow, payload, id] = [1 + (n % 2), Buffer.alloc(10 + 3 * n, n), Buffer.alloc(4)];
    id.writeUInt32BE(protector.add(flow, payload, 20 * n));
    if (n !== 2) air.push(Buffer.concat([Buffer.of(flow), payload, id]));
  }
  protector.finishBlock();
  return air;
}

export const packetFec: Target = {
  seeds: [protectedFlows(0), protectedFlows(65_535)],
  read(packets) {
    let delivered = 0;
    const recoverer = new Recoverer({ ...FORMAT, minBufferMs: 200, flows: [{ id: 1 }, { id: 2 }] }, () => delivered++);
    packets.forEach((packet, n) => {
      if (packet[0]) recoverer.addSource(packet[0], packet.subarray(1), 10 * n);
      else recoverer.addRepair(packet.subarray(1), 10 * n);
    });
    recoverer.advance(Infinity);
    assert.equal(recoverer.dueMs, Infinity);
    return delivered === PROTECTED_PACKETS;
  },
};
