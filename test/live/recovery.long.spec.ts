// A pulled session tells of an origin in trouble, and goes on by itself when the origin does.
import { channelOn } from '../support/channel-origin';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { checkPlaylistOrder, liveSession } from '../support/live';
import { trickle, useOrigin } from '../support/origin';
import { ask } from '../support/repair';

const lab = useLab({ BMSC_NO_DATA_SECONDS: '2', BMSC_FETCH_TIMEOUT_SECONDS: '2' });
const origin = useOrigin();

describe.each(['dash', 'hls'] as const)('a session that pulls %s', (format) => {
  async function running() {
    const channel = channelOn(origin, format);
    const session = await liveSession(lab, channel.application);
    await session.tuner.file('seg-100.m4s');
    const failed = (keys: object) =>
      eventually(async () =>
        expect(await lab.notified(session.serviceId, 'file-fetch-error')).toContainEqual(expect.objectContaining(keys)),
      );
    async function recovers() {
      channel.fault = undefined;
      const name = channel.next();
      await session.tuner.file(name);
      if (format === 'hls') await session.manifest(channel.name, name);
      checkPlaylistOrder(session.tuner);
      await eventually(async () => expect(await session.own()).toMatchObject({ problems: [], 'dropped-segments': 0 }));
    }
    return { channel, session, failed, recovers };
  }

  it('waits for an origin that starts late', async () => {
    const channel = channelOn(origin, format);
    channel.fault = (_, response) => response.writeHead(404).end();
    const session = await liveSession(lab, channel.application);
    await eventually(() => origin.requestsTo(new URL(channel.url).pathname).length > 3);
    expect(await lab.notified(session.serviceId, 'file-fetch-error')).toMatchObject([
      { 'file-url': channel.url, 'http-error-code': '404' },
    ]);
    channel.fault = undefined;
    await session.tuner.file('seg-100.m4s');
  });

  it('keeps the last manifest while one is half written', async () => {
    const { channel, session, recovers } = await running();
    const half = channel.manifest().slice(0, -13);
    channel.fault = (file, response) => file === channel.name && response.end(half);
    await session.told(/cannot be used: (the XML is not well formed|line 5.*is followed by no URI)/);
    await recovers();
    expect(session.tuner.files.map(({ bytes }) => bytes.toString())).not.toContain(half);
  });

  it('outlasts 503 for the manifest, and 404 for a segment', async () => {
    const { channel, session, failed, recovers } = await running();
    channel.fault = (_, response) => response.writeHead(503).end();
    await failed({ 'file-url': channel.url, 'http-error-code': '503' });
    const late = channel.next();
    channel.fault = (file, response) => file === late && response.writeHead(404).end();
    await failed({ 'file-url': expect.stringContaining(late), 'http-error-code': '404' });
    await recovers();
    await session.tuner.file(late);
  });

  it('outlasts an origin that stalls', async () => {
    const { channel, session, failed, recovers } = await running();
    channel.fault = () => true;
    await failed({ 'http-error-code': '0', reason: expect.stringMatching(/ 2 s/) });
    await lab.notified(session.serviceId, 'no-incoming-data');
    await recovers();
  });

  it('gives up a manifest that trickles', async () => {
    const { channel, failed, recovers } = await running();
    channel.fault = (_, response) => trickle(response, format === 'dash' ? 'headers' : 'body');
    await failed({ 'file-url': channel.url, reason: expect.stringContaining('it took more than 2 s') });
    await recovers();
  });

  it('follows an origin that restarts with new numbering', async () => {
    const { channel, session, recovers } = await running();
    if (format === 'hls') await session.manifest(channel.name, 'seg-100');
    channel.restart();
    await session.told(/has started anew/);
    expect((await session.tuner.file('seg-0.m4s')).bytes.toString()).toBe('seg-0.m4s of run 2');
    await eventually(() => session.tuner.files.some(({ bytes }) => bytes.toString() === 'init.mp4 of run 2'));
    await recovers();
    const goesOn = format === 'hls' ? /MEDIA-SEQUENCE:101\n#EXT-X-DISCONTINUITY\n/ : /startNumber="0"/;
    expect(await session.manifest(channel.name, format === 'hls' ? 'seg-0' : 'startNumber="0"')).toMatch(goesOn);
  });
});

it('forgets the pushed segments of a DASH source that restarts, but not those of its new run', async () => {
  const channel = channelOn(origin, 'dash');
  const session = await liveSession(lab, { ...channel.application, 'ingest-mode': 'Push', 'unicast-delivery': true });
  const offered = async (name: string) =>
    (await ask(`${lab.file.unicast}/fallback/${session.id}/${new URL(name, channel.url).href.replace('://', '/')}`))
      .status;
  await session.push('seg-100.m4s', 'old');
  await session.push(channel.name, channel.manifest());
  await eventually(() => session.tuner.files.some(({ location }) => location === channel.url));
  await session.push(channel.name, channel.manifest().replace('PT0.3S', 'PT0.4S'));
  await session.manifest(channel.name, 'PT0.4S');
  expect(await offered('seg-100.m4s')).toBe(200);

  channel.restart();
  await session.push('seg-0.m4s', 'new');
  await session.push(channel.name, channel.manifest());
  await session.told(/has started anew/);
  expect([await offered('seg-100.m4s'), await offered('seg-0.m4s')]).toEqual([404, 200]);
});
