import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { md5, seededBytes } from '../../../../../test/support/flute';
import type { FdtFile } from '../fdt/fdt';
import { decodeContent } from './content';

const plain = seededBytes(600_000);
const zipped = gzipSync(plain);
const GZIP = { contentEncoding: 'gzip' };

const described = (file: Partial<FdtFile>) => ({ toi: 1, contentLocation: 'a', fec: {}, ...file });
const decode = (bytes: Buffer, file: Partial<FdtFile>) =>
  buffer(decodeContent(described(file), [bytes.subarray(0, 1000), bytes.subarray(1000)]));

describe('decodeContent', () => {
  it.each([
    ['encoded bytes', zipped],
    ['file', plain],
  ])('gunzips, with a Content-MD5 of the %s', async (_name, covered) => {
    const decoded = await decode(zipped, { ...GZIP, contentLength: plain.length, contentMd5: md5(covered) });
    expect(md5(decoded)).toBe(md5(plain));
  });

  it.each([
    ['a wrong digest', plain, { contentMd5: md5(zipped) }, /its MD5 is .* but its Content-MD5 is/],
    ['a wrong length', plain, { contentLength: 5 }, /has 600000 bytes, but its Content-Length is 5/],
    ['what is not gzip', plain, GZIP, /cannot be decompressed: incorrect header/],
    ['gzip that breaks off', zipped.subarray(0, 5000), GZIP, /cannot be decompressed: unexpected end/],
    ['another encoding', plain, { contentEncoding: 'br' }, /"br"/],
  ])('refuses %s', (_name, bytes, file, message) => expect(decode(bytes, file)).rejects.toThrow(message));

  it('yields no more than the Content-Length, however far the bytes would expand', async () => {
    const chunks = decodeContent(described({ ...GZIP, contentLength: 1000 }), [gzipSync(Buffer.alloc(20 << 20))]);
    await expect(chunks.next()).rejects.toThrow(/expands beyond 1000 bytes/);
  });
});
