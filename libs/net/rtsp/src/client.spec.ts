import { eventually } from '../../../../test/support/eventually';
import { useRtspMocks } from '../../../../test/support/rtsp-mock';
import { RtspClient } from './client';

const mock = useRtspMocks();
const clients: RtspClient[] = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));

const sdp = (control = 'track') => ({ body: `v=0\nm=audio 0 RTP/AVP 0\na=control:${control}` });
const moved = (Location: string) => ({ status: '302 Moved', headers: { Location } });

async function play(url: string, allowHttp = true) {
  const client = new RtspClient(new URL(url), {
    policy: { hosts: ['127.0.0.1'], allowHttp, own: { addresses: [], ports: [] } },
    credentials: { client: { cert: '', key: '' }, trust: [] },
    idleMs: 20_000,
    signal: new AbortController().signal,
  });
  clients.push(client);
  const { control, media } = await client.describe();
  await client.setUp(media[0].control, control, async () => 'RTP/AVP/TCP');
  await client.play();
  return client;
}

describe('the RTSP client', () => {
  it('reaches no host that the policy refuses: given, redirected to, or linked', async () => {
    const refused = await mock(() => sdp(), '127.0.0.2');
    const admitted = await Promise.all([
      mock(() => moved(refused.url)),
      mock(() => sdp(refused.url)),
      mock(({ method }) => (method === 'SETUP' ? moved(refused.url) : sdp())),
    ]);
    for (const { url } of [refused, ...admitted]) {
      await expect(play(url)).rejects.toThrow('127.0.0.2 is not among the hosts');
    }
    expect(refused.sockets).toEqual([]);
    await expect(play(admitted[0].url, false)).rejects.toThrow('use rtsps://');
  });

  it('follows a redirect, and keeps the password from the other server', async () => {
    const challenge = { status: '401 Unauthorized', headers: { 'WWW-Authenticate': 'Basic realm="tv"' } };
    const other = await mock(() => challenge);
    const first = await mock(({ headers }) => (headers.has('authorization') ? moved(other.url) : challenge));
    await expect(play(first.url.replace('//', '//a:b@'))).rejects.toThrow(`DESCRIBE ${other.url} was answered 401`);
    const sent = [...first.requests, ...other.requests].map(({ headers }) => headers.get('authorization'));
    expect(sent).toEqual([undefined, 'Basic YTpi', undefined]);
    await expect(play((await mock(({ url }) => moved(url))).url)).rejects.toThrow('redirects more than 5 times');
  });

  it('keeps alive by OPTIONS where GET_PARAMETER is unknown, and fails when the session is gone', async () => {
    const answers = {
      DESCRIBE: sdp(),
      SETUP: { headers: { Session: 'abc; timeout=1' } },
      GET_PARAMETER: { status: '501 Not Implemented' },
      OPTIONS: { status: '454 Session Not Found' },
    };
    const { url, requests } = await mock(({ method }) => answers[method as keyof typeof answers]);
    expect((await (await play(url)).failed).message).toBe(`OPTIONS ${url} was answered 454 Session Not Found`);
    await eventually(() => expect(requests.at(-1)!.headers.get('session')).toBe('abc'));
  });
});
