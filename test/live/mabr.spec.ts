// Live sessions are announced by a DVB-MABR gateway configuration too, on a channel of its own and by HTTP.
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { validate } from '../support/schemas';

const GROUP = '239.255.77.1';
const TYPE = 'application/xml+dvb-mabr-session-configuration';
const MPD = `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z">
  <Period id="a&amp;b" start="PT0S"><AdaptationSet id="7"><SegmentTemplate media="$RepresentationID$-$Number$.m4s" duration="2"/>
    <Representation id="low" bandwidth="1"/><Representation id="high" bandwidth="2"/></AdaptationSet></Period></MPD>`;

const lab = useLab();
const origin = useOrigin();
const url = () => `${lab.file.unicast}/announcement/mabr`;

async function restart(env: Record<string, string>) {
  await lab.process.stop();
  Object.assign(lab.env, env);
  await lab.start();
}

needs('shared', 'xmllint').it(
  'describes the live sessions while its channel is set',
  async () => {
    expect(await (await fetch(url())).text()).toContain('mabr-address');
    const dash = await liveSession(lab, {
      'application-entry-point-url': `${origin.url}/a/a.mpd`,
      components: ['low'],
    });
    await dash.push('a.mpd', MPD);
    await dash.manifest('a.mpd');

    await restart({ BMSC_MABR_ADDRESS: GROUP, BMSC_MABR_PORT: `${lab.sachPort}` });
    const channel = await lab.tune({ address: GROUP, port: lab.sachPort, tsi: 1 });
    const heard = async (check: (xml: string) => boolean) => {
      const text = () => String(channel.files.at(-1)?.bytes ?? '');
      const xml = (await eventually(() => check(text()) && text())) as string;
      validate('dvb-mabr/MulticastSessionConfig.xsd', xml);
      return xml;
    };
    const first = await heard((xml) => xml.includes('DASHComponent'));
    const { address, port, tsi, bitrate } = dash.view['x-bmsc'].bearer;
    expect(channel.files[0].contentType).toBe(TYPE);
    expect(first).toContain(`contentType="application/dash+xml">${origin.url}/a/a.mpd<`);
    expect(first).toMatch(new RegExp(`GroupAddress>${address}<[^]*Port>${port}<[^]*Identfier>${tsi}<`));
    expect(first).toMatch(new RegExp(`maximum="${bitrate}000"[^]*urn:ietf:rmt:fec:encoding:1<`));
    expect(first).toContain('periodIdentifier="a&amp;b" adaptationSetIdentifier="7" representationIdentifier="low"');
    expect(first).not.toContain('"high"');

    await lab.pushSession();
    const hls = await liveSession(
      lab,
      { 'application-service': HLS, 'application-entry-point-url': `${origin.url}/b/b.m3u8` },
      { 'x-bmsc': { fec: { scheme: 'none' }, 'untyped-playlists': true } },
    );
    await heard((xml) => xml.includes('GenericComponent'));
    await hls.push('0.ts', 'first');
    await hls.push('b.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXTINF:10,\n0.ts\n');
    const both = await heard((xml) => xml.includes(`mediaPlaylistLocator="${origin.url}/b/b.m3u8"`));
    expect([both.match(/<MulticastSession /g)?.length, both.match(/<SchemeIdentifier/g)?.length]).toEqual([2, 1]);
    expect((await hls.tuner.file('b.m3u8')).contentType).toBe('application/octet-stream');
    expect((await hls.tuner.file('0.ts')).contentType).toBe('video/mp2t');
    expect((await dash.tuner.file('a.mpd')).contentType).toBe('application/dash+xml');
    const answer = await fetch(url());
    expect([answer.headers.get('Content-Type'), await answer.text()]).toEqual([TYPE, both]);

    const onChannel = { 'x-bmsc': { bearer: { address: GROUP, port: lab.sachPort } } };
    await expect(hls.update(onChannel)).rejects.toThrow('announcement channel');
    for (const { serviceId, id } of [dash, hls]) await lab.xmb.deleteSession(serviceId, id);
    await heard((xml) => !xml.includes('<MulticastSession '));

    await restart({ BMSC_MABR_ADDRESS: '', BMSC_MABR_PORT: '' });
    await eventually(async () => (await fetch(url())).status === 404);
  },
  90_000,
);
