import { alternateServer } from './range-server';

const OTI = { scheme: 'raptor', transferLength: 16, symbolSize: 4, sourceBlocks: 1, subBlocks: 1, alignment: 4 };

it.each([
  [{ etag: 'v1' }, 'http://a/b?c', { Range: 'bytes=0-3', 'If-Match': '"v1"' }],
  [{ contentMd5: 'md5' }, 'http://a/b?c', { Range: 'bytes=0-3' }],
  [{ contentEncoding: 'gzip', contentMd5: 'md5' }, 'http://a/b.gz?c', { Range: 'bytes=0-3', 'If-Match': '"md5"' }],
  [{ contentEncoding: 'gzip' }, 'http://a/b.gz?c', {}],
])('asks for %j as TS 26.346 9.3.6.2 says', async (file, url, headers) => {
  const ask = jest.fn().mockResolvedValue({ status: 200, headers: {}, body: Buffer.alloc(16) });
  const target: any = { file: { contentLocation: 'b', ...file }, oti: OTI, addSymbols: jest.fn() };
  await alternateServer('http://a/b?c', target, { ask }, new AbortController().signal).fetch([
    { sbn: 0, first: 0, count: 1 },
  ]);
  const [asked, request] = ask.mock.calls[0];
  expect([asked, request.headers]).toEqual([url, { ...headers, 'Accept-Encoding': expect.any(String) }]);
});
