import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { scratchFolder } from '../../../../test/support/scratch';
import { contentTypeOf, describeFile } from './describe-file';

const scratch = scratchFolder();

describe('describeFile', () => {
  it('gives the size, the type, and the MD5 of RFC 1321 A.5', async () => {
    const path = scratch.write('abc.TXT', 'abc');
    const contentMd5 = Buffer.from('900150983cd24fb0d6963f7d28e17f72', 'hex').toString('base64');
    expect(await describeFile(path)).toEqual({
      path,
      contentType: 'text/plain',
      contentLength: 3,
      transferLength: 3,
      contentMd5,
    });
  });

  it('hashes a file of many chunks, and hears an abort in the middle of it', async () => {
    const bytes = Buffer.alloc(9_000_001, 'seven b');
    const path = scratch.write('large.bin', bytes);
    expect(await describeFile(path)).toMatchObject({
      transferLength: bytes.length,
      contentMd5: createHash('md5').update(bytes).digest('base64'),
    });

    const stop = new AbortController();
    jest.spyOn(stop.signal, 'throwIfAborted').mockImplementationOnce(() => {
      setImmediate(() => stop.abort(new Error('Interrupted.')));
    });
    await expect(describeFile(path, { signal: stop.signal })).rejects.toThrow('Interrupted.');
  });

  it('describes a gzip copy by its own bytes, and by the length and type of the original', async () => {
    const text = '<a/>\n'.repeat(200_000);
    const gzipTo = scratch.path('copy');
    const described = await describeFile(scratch.write('long.xml', text), { gzipTo });
    const copy = readFileSync(gzipTo);
    expect(gunzipSync(copy).toString()).toBe(text);
    expect(described).toEqual({
      path: gzipTo,
      contentType: 'application/xml',
      contentEncoding: 'gzip',
      contentLength: text.length,
      transferLength: copy.length,
      contentMd5: createHash('md5').update(copy).digest('base64'),
    });
  });

  it('does not take a bare name for an extension', () => {
    expect(['html', 'a.nothing-known'].map(contentTypeOf)).toEqual(Array(2).fill('application/octet-stream'));
  });
});
