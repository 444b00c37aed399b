// A session does not start until its manifest, entry point or SDP has been fetched (TS 29.116 6.2.3, 6.3.3 and 6.4).
import { eventually } from '../support/eventually';
import { DASH } from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { sourceAt } from '../support/packets';
import { useRtspMocks } from '../support/rtsp-mock';

const lab = useLab();
const origin = useOrigin();
const startRtsp = useRtspMocks();

interface Source {
  properties: (url: string) => object;
  text: () => Promise<string> | string;
  /** What the provider is told of a 404. */
  told: (url: string) => [name: string, keys: object];
}

const fetchError = (url: string): [string, object] => [
  'file-fetch-error',
  { 'file-url': url, 'http-error-code': '404' },
];

const SOURCES: Record<string, Source> = {
  manifest: {
    properties: (url) => ({ 'files-session': { 'file-delivery-manifest-url': url } }),
    text: () => JSON.stringify({ FileList: [{ fileURL: origin.serve('/a.txt', 'a') }] }),
    told: fetchError,
  },
  MPD: {
    properties: (url) => ({
      'application-session': { 'ingest-mode': 'Pull', 'application-service': DASH, 'application-entry-point-url': url },
    }),
    text: () => `<MPD mediaPresentationDuration="PT1S"><Period><AdaptationSet>
      <SegmentTemplate duration="1" media="$Number$.m4s"/><Representation id="1"/></AdaptationSet></Period></MPD>`,
    told: fetchError,
  },
  SDP: {
    properties: (url) => ({ 'streaming-session': { 'sdp-url': url } }),
    text: async () => `v=0\r\ns=-\r\nm=video 0 RTP/AVP 33\r\na=control:${(await startRtsp(() => undefined)).url}\r\n`,
    told: () => [
      'session-badly-configured',
      { 'bad-or-missing-parameters': 'streaming-session.sdp-url', reason: expect.stringContaining('404') },
    ],
  },
  'multicast.sdp': {
    properties: sourceAt,
    text: () => 'v=0\ns=-\nc=IN IP4 239.78.0.9/1\nm=video 15004 RTP/AVP 33\n',
    told: () => ['session-badly-configured', { reason: expect.stringContaining('404') }],
  },
};

describe.each(Object.entries(SOURCES))('a session with a pulled %s', (name, source) => {
  async function create(path: string, more: object) {
    const { id: serviceId } = await lab.service();
    const { id } = await lab.xmb.createSession(serviceId, { ...source.properties(origin.url + path), ...more });
    return { serviceId, id, state: async () => (await lab.xmb.getSession(serviceId, id))['session-state'] };
  }

  it('waits while the origin answers 404, keeps asking, and starts once it has it', async () => {
    const path = `/late-${name}`;
    const session = await create(path, { 'session-start': nowSeconds() });
    const [event, keys] = source.told(origin.url + path);
    expect(await lab.notified(session.serviceId, event)).toMatchObject([keys]);
    const createdMs = origin.requestsTo(path)[0].atMs;
    // By now a back-off would have grown to 4 s.
    await eventually(() => origin.requestsTo(path).at(-1)!.atMs > createdMs + 7000, 20_000);
    const times = origin.requestsTo(path).map(({ atMs }) => atMs);
    expect(Math.max(...times.slice(1).map((atMs, at) => atMs - times[at]))).toBeLessThan(3000);
    expect(await session.state()).toBe('Session Announced');

    origin.serve(path, await source.text());
    await eventually(async () => (await session.state()) === 'Session Active');
  });

  it('waits while what the origin gives cannot be read', async () => {
    origin.serve(`/bad-${name}`, 'nonsense');
    const session = await create(`/bad-${name}`, { 'session-start': nowSeconds() });
    await lab.notified(session.serviceId, 'session-badly-configured');
    expect(await session.state()).toBe('Session Announced');
  });

  it('has it fetched before it is announced, so that it can start on time', async () => {
    const path = `/early-${name}`;
    origin.serve(path, await source.text());
    const start = nowSeconds() + 3600;
    const session = await create(path, { 'session-start': start, 'service-announcement-start-time': start });
    await eventually(() => origin.requestsTo(path).length > 0);
    expect(await session.state()).toBe('Session Idle');
  });
});
