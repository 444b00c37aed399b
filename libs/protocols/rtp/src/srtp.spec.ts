import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { listenOnPair } from '@bmsc/udp';
import { eventually } from '../../../../test/support/eventually';
import { needs } from '../../../../test/support/needs';
import { applyKeystream, deriveKeys, SrtpReceiver } from './srtp';

const hex = (text: string) => Buffer.from(text, 'hex');
const MASTER = { key: hex('E1F97A0D3E018BE0D64FA32C06DE4139'), salt: hex('0EC675AD498AFEEBB6960B3AABE6') };

describe('the test vectors of RFC 3711', () => {
  it('B.2: the keystream', () => {
    const keys = { key: hex('2B7E151628AED2A6ABF7158809CF4F3C'), salt: hex('F0F1F2F3F4F5F6F7F8F9FAFBFCFD') };
    expect(applyKeystream(keys, 0, 0, Buffer.alloc(48))).toEqual(
      hex('E03EAD0935C95E80E166B16DD92B4EB4D23513162B02D0F72A43A2FE4A5F97AB41E95B3BB0A2E8DD477901E4FCA894C0'),
    );
  });

  it('B.3: the session keys', () => {
    expect(deriveKeys(MASTER, 0)).toEqual({
      key: hex('C61E7A93744F39EE10734AFE3FF7A087'),
      salt: hex('30CBBC08863D8C85D49DB34A9AE1'),
      authentication: hex('CEBE321F6FF7716B6FD4AB49AF256A156D38BAA4'),
    });
  });
});

needs('ffmpeg').describe("ffmpeg's SRTP", () => {
  it.each([
    ['SRTP_AES128_CM_HMAC_SHA1_80', 10],
    ['SRTP_AES128_CM_HMAC_SHA1_32', 4],
  ])('is opened across a rollover, unless it is changed or replayed: %s', async (suite, tagBytes) => {
    const heard: Buffer[][] = [[], []];
    const pair = await listenOnPair('127.0.0.1', (index, packet) => heard[index].push(packet));
    const tone = ['-v', 'error', '-f', 'lavfi', '-i', 'sine=r=8000:d=1', '-c:a', 'pcm_mulaw'];
    const ffmpeg = (...args: string[]) => promisify(execFile)('ffmpeg', [...tone, ...args], { encoding: 'buffer' });
    const key = Buffer.concat([MASTER.key, MASTER.salt]).toString('base64');
    const keyed = ['-srtp_out_suite', suite, '-srtp_out_params', key, `srtp://127.0.0.1:${pair[0].port}`];
    await ffmpeg('-f', 'rtp', '-seq', '65533', '-cname', 'tone@example', ...keyed);
    const { stdout: samples } = await ffmpeg('-f', 'mulaw', '-');
    await eventually(() => heard[0].length === 8 && heard[1].length > 0);
    await Promise.all(pair.map((listener) => listener.close()));

    const receiver = new SrtpReceiver(MASTER, tagBytes);
    const [rtp, [rtcp]] = heard;
    for (const packet of [rtp[0], rtcp]) {
      for (let at = 0; at < packet.length; at++) {
        expect(receiver.open(Buffer.from(packet).fill(packet[at] ^ 1, at, at + 1))).toBeUndefined();
        expect(receiver.open(packet.subarray(0, at))).toBeUndefined();
      }
    }
    // 65535 comes after 0.
    const opened = new Map([0, 1, 3, 2, 4, 5, 6, 7].map((index) => [index, receiver.open(rtp[index])!]));
    expect(Buffer.concat(rtp.map((_, index) => opened.get(index)!.subarray(12)))).toEqual(samples);
    expect(receiver.open(rtcp)!.includes('tone@example')).toBe(true);
    expect([...rtp, rtcp].filter((packet) => receiver.open(packet))).toEqual([]);
  });
});
