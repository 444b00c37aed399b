// Byte-range repair, what the FDT and the schedule say of unicast, in-band updates, and the operator's settings.
import { createHash, randomBytes } from 'node:crypto';
import { CONTENT_TYPES, readBundle } from '@bmsc/announcement';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { refusal } from '../support/providers';
import { ask } from '../support/repair';
import { tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const lab = useLab({
  BMSC_REPAIR_SERVERS: 'http://one.example/repair/{session},http://two.example/r',
  BMSC_REPAIR_OVERFLOW_SERVER: 'http://three.example/{session}',
  BMSC_UNICAST_RATE_KBPS: '800',
});
const origin = useOrigin();
const content = randomBytes(50_000);
const etag = `"${createHash('md5').update(content).digest('base64')}"`;

async function onAir() {
  const session = await lab.pushSession({ 'x-bmsc': { repair: { 'byte-ranges': true } } });
  await session.push('a.bin', content);
  await session.tuner.file('a.bin');
  const [, escaped] = /<mbms2012:Alternate-Content-Location>(.*?)</.exec(session.tuner.fdts[0])!;
  return { ...session, url: escaped.replaceAll('&amp;', '&') };
}

it('serves one range or several at the location in the FDT', async () => {
  const { url } = await onAir();
  const one = await ask(url, { Range: 'bytes=100-40000', 'If-Match': etag });
  expect(one).toMatchObject({ status: 206, headers: { etag, 'content-range': 'bytes 100-40000/50000' } });
  expect(one.body.equals(content.subarray(100, 40_001))).toBe(true);

  const { headers, body } = await ask(url, { Range: 'bytes=0-9,5-19,-10' });
  const [, boundary] = /^multipart\/byteranges; boundary=(.+)$/.exec(headers['content-type'])!;
  const part = (start: number, end: number) =>
    `--${boundary}\r\nContent-Type: application/octet-stream\r\nContent-Range: bytes ${start}-${end}/50000\r\n\r\n` +
    `${content.toString('latin1', start, end + 1)}\r\n`;
  expect(body.toString('latin1')).toBe(`${part(0, 19)}${part(49_990, 49_999)}--${boundary}--\r\n`);

  expect(await ask(url, { Range: 'bytes=50000-' })).toMatchObject({
    status: 416,
    headers: { 'content-range': 'bytes */50000' },
  });
  expect(await ask(url, { Range: 'bytes=a-b' })).toMatchObject({
    status: 400,
    text: expect.stringContaining('Range is'),
  });
  expect(await ask(url, {}, 'HEAD')).toMatchObject({ status: 200, headers: { 'content-length': '50000' } });
});

it('picks the version by its entity tag, and never mixes two', async () => {
  const session = await onAir();
  const url = session.url.replace(/&Content-MD5.*/, '');
  await session.push('a.bin', 'the new version');
  await eventually(async () => (await ask(url, { Range: 'bytes=4-6' })).text === 'new');
  for (const header of ['If-Match', 'If-Range']) {
    expect((await ask(url, { Range: 'bytes=4-6', [header]: etag })).body).toEqual(content.subarray(4, 7));
  }
  expect((await ask(url, { Range: 'bytes=4-6', 'If-Match': `"other", W/${etag}` })).status).toBe(412);
  expect(await ask(url, { Range: 'bytes=4-6', 'If-Range': '"other"' })).toMatchObject({
    status: 200,
    text: 'the new version',
  });
});

needs('shared', 'xmllint').describe('the unicast properties of a file', () => {
  const first = { 'byte-range': true, 'e-tag': 'v<1>', 'unicast-availability': true };

  it.each(['list', 'manifest'])('reach the FDT and the schedule from the %s', async (source) => {
    const sach = await tuneToSach(lab);
    const service = await lab.service();
    const [a, b] = [origin.serve('/a', 'first'), origin.serve('/b', 'second')];
    const manifest = {
      FileList: [
        { fileURL: a, byteRange: true, ETag: '"v<1>"', unicastAvailability: true },
        { fileURL: b, byteRange: true },
      ],
    };
    const files =
      source === 'list'
        ? {
            'file-list': [
              { 'file-url': a, ...first },
              { 'file-url': b, 'byte-range': true },
            ],
          }
        : { 'file-delivery-manifest-url': origin.serve('/manifest', JSON.stringify(manifest)) };
    const { tuner } = await lab.session(
      { 'files-session': files, 'x-bmsc': { repair: { 'byte-ranges': true, groups: [{ id: 'all', prefix: '' }] } } },
      { serviceId: service.id },
    );
    await Promise.all([tuner.file('/a'), tuner.file('/b')]);

    for (const fdt of tuner.fdts) validate('fdt/FLUTE-FDT-3GPP-Main.xsd', fdt);
    const [fdtA, fdtB] = [a, b].map((url) => tuner.fdts.find((fdt) => fdt.includes(`Content-Location="${url}"`)));
    expect(fdtA).toContain('mbms2012:File-ETag="&quot;v&lt;1&gt;&quot;" bmsc:Unicast-Availability="true"');
    expect(fdtA).toContain(`Location-1>\n<mbms2012:Alternate-Content-Location>${a}<`);
    expect(fdtA).toContain(`Location-2>\n<mbms2012:Alternate-Content-Location>${lab.file.unicast}/repair/`);
    expect(fdtB).toContain(`File-ETag="&quot;${createHash('sha1').update('second').digest('hex')}&quot;"`);

    const { fragments } = await sach.service(service, (heard) =>
      expect(JSON.stringify(heard)).toContain('"unicastAvailable":true,"byteRange":true,"etag":"\\"v<1>\\""'),
    );
    for (const { contentType, body } of fragments) {
      if (contentType === CONTENT_TYPES.schedule) validate('metadata/Schedule-Description-Main.xsd', Buffer.from(body));
      if (contentType === CONTENT_TYPES.procedures) validate('metadata/associatedprocedure.xsd', Buffer.from(body));
    }
  });
});

it.each([
  [{ 'e-tag': 'W/"1"' }, /strong entity tag/],
  [{ 'byte-range': true, 'file-display-url': 'file:///a' }, /must be HTTP/],
])('refuses the entry %j', async (entry, cause) => {
  expect(await refusal(lab.pullSession([{ 'file-url': `${origin.url}/a`, ...entry }]))).toMatch(cause);
});

it("sends a change of the procedures in band, with the operator's repair servers", async () => {
  const { update, tuner, id } = await onAir();
  await update({ 'x-bmsc': { repair: { period: 40 }, 'reception-reporting': { type: 'StaR-all' } } });
  const { contentType, body: bytes } = await eventually(
    () =>
      tuner.envelopes
        .map((envelope) => readBundle(envelope.bytes).fragments[1])
        .find(({ location, version }) => location.endsWith(`session-${id}-procedures.xml`) && version! > 1) ?? false,
  );
  expect(contentType).toBe(CONTENT_TYPES.procedures);
  expect(bytes.toString()).toContain(
    `randomTimePeriod="40">\n<serviceURI>http://one.example/repair/${id}</serviceURI>\n<serviceURI>http://two.example/r<`,
  );
  expect(bytes.toString()).toContain('reportType="StaR-all"');
  expect(tuner.files).toHaveLength(1);

  await update({ 'x-bmsc': { repair: { enabled: false }, 'reception-reporting': { type: 'none' } } });
  await eventually(() => {
    const latest = tuner.envelopes.findLast(({ location }) => location.endsWith('-procedures.xml'))!;
    expect(readBundle(latest.bytes).fragments[1].content).toEqual({ kind: 'procedures', procedures: {} });
  });
});

// Last, because it leaves this address in debt.
it('makes an address wait once it has had its bytes', async () => {
  const { url, id } = await onAir();
  const large = await ask(`${url}&SBN=0;ESI=0+30000`);
  expect(large.status).toBe(200);
  const refused = await ask(url);
  expect([refused.status, Number(refused.headers['retry-after']) > 0]).toEqual([503, true]);
  expect(refused.text).toMatch(/^0503 .*unicast-rate-kbps/);
  const query = url.split('?')[1];
  expect(await ask(`${lab.file.unicast}/repair/${id}?${query}`)).toMatchObject({
    status: 302,
    headers: { location: `http://three.example/${id}?${query}` },
  });
  expect((await ask(`${lab.file.unicast}/announcement`)).status).toBe(429);
});
