// What the unicast role gives the receivers of a live session: repair of its segments, and fallback within the limits.
import { randomBytes } from 'node:crypto';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { bytesAt, useClients } from '../support/mbms-client';
import { useOrigin } from '../support/origin';
import { ask } from '../support/repair';
import { registerViewer } from '../support/viewer';

const lab = useLab({ BMSC_UNICAST_RATE_KBPS: '80' });
const origin = useOrigin();
const startClient = useClients();

const channel = (application: object, own: object = {}) =>
  liveSession(
    lab,
    { 'application-service': HLS, 'application-entry-point-url': `${origin.url}/tv/a.m3u8`, ...application },
    { 'x-bmsc': own },
  );

it('repairs a segment for a player, also after its source has deleted it', async () => {
  const session = await channel({}, { fec: { scheme: 'none' }, repair: { offset: 1, period: 0 } });
  const serviceId = (await lab.xmb.getService(session.serviceId))['service-id'];
  const client = await startClient({ sach: parseEndpoint(lab.file.sach) });
  const viewer = await registerViewer(client);
  await session.push('0.ts', 'first');
  await session.push('a.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXTINF:10,\n0.ts\n');
  const [playlist] = await viewer.start(serviceId);
  await viewer.playsBy(serviceId, 'broadcast');

  await session.update({ 'x-bmsc': { channel: { loss: 10, seed: 1 } } });
  const segment = randomBytes(200_000);
  await session.push('1.ts', segment);
  await lab.xmb.call('DELETE', `${session.pushUrl}1.ts`);
  await eventually(async () => (await bytesAt(playlist.replace('a.m3u8', '1.ts'))).equals(segment));
  expect(session.objects()).not.toContain('1.ts');
});

// Last, because it leaves this address in debt.
it('counts the bytes of fallback and of repair together', async () => {
  const session = await channel({ 'unicast-delivery': true });
  await session.push('0.ts', randomBytes(1_000_000));
  await session.tuner.file('0.ts');
  const url = `${lab.file.unicast}/fallback/${session.id}/${origin.url.replace('://', '/')}/tv/0.ts`;
  expect((await ask(url, { Range: 'bytes=0-9' })).status).toBe(206);
  expect((await ask(url)).status).toBe(200);
  expect((await ask(url)).status).toBe(429);
  expect((await ask(`${lab.file.unicast}/repair?fileURI=${origin.url}/tv/0.ts`)).status).toBe(503);
});
