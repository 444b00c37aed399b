// DNS answers, DTLS records, a web server's byte ranges, forwarded IP packets, and the frames of a converted stream.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { FRAME, readFrames, writeFrame } from '@bmsc/transcoding';
import { IpCheck } from '../../../libs/delivery/packets/src/ip-check';
import { datagramsOf, helloRandom, isDtls } from '../../../libs/net/dtls/src/records';
import { readParts } from '../../../libs/ue/client/src/repair/range-answer';
import { readAnswer, writeQuery } from '../../../libs/ue/client/src/url/uri-record';
import { rtpPacket } from '../../support/rtp-streams';
import { documents, hex, type Target } from '../target';

/** Behind its length, in 16 bits. */
function counted(bytes: Buffer): Buffer {
  return Buffer.concat([Buffer.of(bytes.length >> 8, bytes.length), bytes]);
}

const QUERY = writeQuery(7, '_mbms._udp.news.example');
const QUESTION = QUERY.subarray(12, -11);
const uriData = (priority: string) => Buffer.concat([hex(`${priority} 0001`), Buffer.from('mbms://a.example&label=b')]);

/** An alias and two URI records, whose names are a pointer, labels before a pointer, and labels alone. */
const ANSWER = Buffer.concat([
  hex('0007 8180 0001 0003 0000 0000'),
  QUESTION,
  ...[hex('c00c 0005 0001 0000003c'), counted(hex('0161 c017'))],
  ...[hex('0161 c017 0100 0001 0000003c'), counted(uriData('0002'))],
  ...[hex('0161 0162 00 0100 0001 0000003c'), counted(uriData('0001'))],
]);

export const dns: Target = {
  seeds: documents(ANSWER),
  refusals: [Error],
  read([message]) {
    const records = readAnswer(message, QUERY);
    return records?.length && records;
  },
};

const record = (start: string, body: Buffer) => Buffer.concat([hex(`${start} 000000000001`), counted(body)]);
const HELLO = record('16 fefd 0000', Buffer.concat([hex('01 000040 0000 000000 000040 fefd')], 76));
const FLIGHT = [700, 700, 30].map((length) => record('16 fefd 0000', Buffer.alloc(length, 11)));

export const dtlsRecords: Target = {
  seeds: documents(
    HELLO,
    Buffer.concat([...FLIGHT, record('14 fefd 0000', hex('01'))]),
    record('17 fefd 0001', Buffer.alloc(60, 5)),
  ),
  read([datagram]) {
    assert([undefined, 32].includes(helloRandom(datagram)?.length));
    if (!isDtls(datagram)) return false;
    const pieces = [...datagramsOf(datagram)];
    assert(pieces.every((piece) => piece.length > 0) && datagram.equals(Buffer.concat(pieces)));
    return true;
  },
};

const part = (range: string) =>
  `--b\r\nContent-Type: text/plain\r\nContent-Range: bytes ${range}\r\n\r\n0123456789\r\n`;

export const byteRanges: Target = {
  seeds: documents(`${part('0-9/100')}${part('40-49/*')}${part('90-99/100')}--b--\r\n`),
  text: true,
  refusals: [Error],
  read([body]) {
    const parts = readParts({ status: 206, headers: {}, body }, 100);
    return parts.length === 3 && parts;
  },
};

export const forwardedIp: Target = {
  seeds: documents(...[false, true].map((ipv6) => rtpPacket({ ipv6, sn: 1, ts: 1 }))),
  read([packet]) {
    const [anyGroup, ...ownGroups] = [undefined, '232.1.1.1', 'ff3e::1'].map((to) => new IpCheck(to).passes(packet));
    assert(anyGroup || !ownGroups.includes(true));
    return anyGroup;
  },
};

const FRAMES = [writeFrame(FRAME.hello, '{}'), writeFrame(0, Buffer.alloc(40, 1)), writeFrame(FRAME.idle)];

export const linkFrames: Target = {
  seeds: [FRAMES, [Buffer.concat(FRAMES).subarray(0, 6), Buffer.concat(FRAMES).subarray(6)]],
  async read(chunks) {
    const again: Buffer[] = [];
    for await (const { type, payload } of readFrames(Readable.from(chunks))) again.push(writeFrame(type, payload));
    const [taken, all] = [Buffer.concat(again), Buffer.concat(chunks)];
    assert(taken.equals(all.subarray(0, taken.length)));
    return again.length >= FRAMES.length;
  },
};
