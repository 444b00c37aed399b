import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { readDocument } from './body';

const gzipped = (chunks: Iterable<Buffer>) =>
  Object.assign(Readable.from(chunks, { objectMode: false }), {
    headers: { 'content-encoding': 'gzip' },
  }) as IncomingMessage;

it('stops decoding a compressed body that never gives a byte', async () => {
  const emptyMembers = Buffer.concat(Array(1000).fill(gzipSync('')));
  function* endless() {
    for (;;) yield emptyMembers;
  }
  const message = gzipped(endless());
  await expect(readDocument(message)).rejects.toThrow('compressed body is larger than the limit of 2097152 bytes');
  message.destroy();
});

it('takes a compressed body within both limits', async () => {
  const content = Buffer.from(randomBytes(1_500_000).toString('hex'));
  expect((await readDocument(gzipped([gzipSync(content, { level: 1 })]))).equals(content)).toBe(true);
});
