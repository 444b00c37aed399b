// The MBMS client's HTTP interface.
import { once } from 'node:events';
import { get } from 'node:http';
import { eventually } from '../support/eventually';
import { serviceId, useFileApplication } from '../support/file-application';
import { fdtXml, handMade, handMadeFdt, seededBytes } from '../support/flute';
import { nowSeconds } from '../support/lab';

const { station, setUp } = useFileApplication();

async function capturing() {
  const { client, app } = await setUp();
  await app.api.startFdCapture({ serviceId });
  return { client, app };
}

it('serves a file whole, in ranges and conditionally', async () => {
  const { client, app } = await capturing();
  await station().file(1, 'http://a.example/dir/.a b.txt?v=1', '0123456789', { contentType: 'text/plain' });
  await station().file(1, 'http://a.example/dir/next', 'next', { contentType: 'tëxt/€' });
  const [{ fileLocation }] = await app.heard('fileAvailable', 2);
  const ask = async (headers = {}, url = fileLocation, method = 'GET') => {
    const response = await fetch(url, { headers, method });
    return { status: response.status, body: await response.text(), ...Object.fromEntries(response.headers) } as any;
  };
  const whole = await ask();
  expect(whole).toMatchObject({
    status: 200,
    body: '0123456789',
    'content-type': 'text/plain',
    'accept-ranges': 'bytes',
  });
  expect(await ask({ Range: 'bytes=2-4' })).toMatchObject({
    status: 206,
    body: '234',
    'content-range': 'bytes 2-4/10',
  });
  expect(await ask({ Range: 'bytes=-2' })).toMatchObject({ status: 206, body: '89' });
  expect(await ask({ Range: 'bytes=10-' })).toMatchObject({ status: 416, 'content-range': 'bytes */10' });
  expect(await ask({ Range: 'bytes=2-4', 'If-Range': '"other"' })).toMatchObject({ status: 200 });
  expect(await ask({ 'If-None-Match': whole.etag, 'Cache-Control': 'max-age=0' })).toMatchObject({ status: 304 });
  expect(await ask({}, new URL('next', fileLocation))).toMatchObject({
    body: 'next',
    'content-type': 'application/octet-stream',
  });
  expect(await ask({}, fileLocation, 'HEAD')).toMatchObject({ status: 200, body: '', 'content-length': '10' });
  expect(await ask({}, fileLocation, 'DELETE')).toMatchObject({ status: 405 });
  for (const path of ['/content/%/x', '/content/other/x', '/x'])
    expect((await ask({}, client.url + path)).status).toBe(404);
  expect(JSON.parse((await ask({}, `${client.url}/services`)).body)).toMatchObject([
    { serviceId, kind: 'files', files: [{ url: fileLocation, state: 'received', size: 10 }, { size: 4 }] },
  ]);
  const [foreign] = await once(get(fileLocation, { headers: { Host: 'other.example' } }), 'response');
  expect(foreign.resume().statusCode).toBe(403);
});

it('gives the parts of an unfinished file to those who accept them', async () => {
  const { client, app } = await capturing();
  const bytes = seededBytes(400);
  const entry = '<File TOI="1" Content-Location="http://a.example/v" Content-Length="400" Content-Type="video/mp4"/>';
  const blocksOf100 =
    'FEC-OTI-FEC-Encoding-ID="0" FEC-OTI-Encoding-Symbol-Length="100" FEC-OTI-Maximum-Source-Block-Length="1"';
  const block = (sbn: number) => handMade(bytes.subarray(sbn * 100, sbn * 100 + 100), { sbn });
  const listed = (receivedBytes: number) =>
    eventually(
      () => client.services()[0].files.find((file) => file.receivedBytes === receivedBytes) ?? false,
    ) as Promise<any>;
  await station().send([
    handMadeFdt(fdtXml(entry, blocksOf100).replace(/Expires="\d+"/, `Expires="${nowSeconds() + 2208988800 + 3600}"`)),
  ]);
  const { url } = await listed(0);
  const partial = () => fetch(url, { headers: { Accept: '*/*, application/3gpp-partial' } });
  const nothing = await partial();
  expect([nothing.status, nothing.headers.get('content-range'), nothing.headers.get('content-type')]).toEqual([
    416,
    'bytes */400',
    'video/mp4',
  ]);
  expect(await app.api.getFdDownloadStateList(serviceId)).toMatchObject([{ state: 'FD_IN_PROGRESS' }]);

  const closing = block(3);
  closing[1] |= 1;
  await station().send([block(1), block(0), closing]);
  await app.heard('fileDownloadFailure');
  expect((await listed(300)).state).toBe('incomplete');
  const refused = await fetch(url);
  expect([refused.status, refused.headers.get('content-type')]).toEqual([404, 'application/3gpp-partial']);
  const response = await partial();
  const [, boundary] = /^application\/3gpp-partial; boundary=(.+)$/.exec(response.headers.get('content-type')!)!;
  const part = (first: number, last: number) =>
    `--${boundary}\r\nContent-Type: video/mp4\r\nContent-Range: bytes ${first}-${last}/400\r\n\r\n${bytes.toString('latin1', first, last + 1)}\r\n`;
  expect(Buffer.from(await response.arrayBuffer()).toString('latin1')).toBe(
    `${part(0, 199)}${part(300, 399)}--${boundary}--\r\n`,
  );

  await station().send([block(2)]);
  await app.heard('fileAvailable');
  expect(Buffer.from(await (await partial()).arrayBuffer())).toEqual(bytes);
});
