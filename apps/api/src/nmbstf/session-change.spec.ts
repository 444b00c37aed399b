import { read, type FileEntry, type SessionConfig } from '@bmsc/model';
import { distSessionSchema, type DistSession } from './dist-session';
import { fromSession } from './from-session';
import { changeOf, creationOf } from './session-change';
import { restOf } from './to-session';

const PUSH_URL = 'https://bmsc.example/push/1/';
const BASES = { objIngestBaseUrl: 'http://origin.example/in/', objDistributionBaseUrl: 'http://air.example/' };

const objects = (mode: string, method: string, more: object = {}) => ({
  objDistributionData: { objDistributionOperatingMode: mode, objAcquisitionMethod: method, ...more },
});
const pull = (mode: string, ...ids: string[]) => objects(mode, 'PULL', { ...BASES, objAcquisitionIdsPull: ids });
const packets = (mode: string, mbStfIngestAddr = {}, pktIngestMethod = 'UNICAST') => ({
  objDistributionData: undefined,
  pktDistributionData: { pktDistributionOperatingMode: mode, pktIngestMethod, mbStfIngestAddr },
});

const wanted = (more: object): DistSession =>
  read(distSessionSchema, {
    distSessionId: 'one',
    distSessionState: 'ACTIVE',
    mbUpfTunAddr: { ipv4Addr: '192.0.2.1', portNumber: 5000 },
    mbr: '2000 Kbps',
    ...more,
  });

/** A session as the store would hold it after `overXmb`, with a bearer from the pools. */
function stored(properties: object, overXmb: object = {}, listed?: FileEntry[]) {
  const created = wanted(properties);
  const { config: chosen, fileList = [] } = creationOf(created, PUSH_URL);
  const config = { ...chosen, startSeconds: 1, stopSeconds: null, ...overXmb } as SessionConfig;
  const files = listed ?? fileList;
  const { scheme = 'none', redundancyPercent = 0 } = config.fec;
  const shown = fromSession(
    {
      state: 'Session Active',
      config,
      bearer: { address: '239.1.1.1', port: 4000, wireKbps: 1999 },
      fec: { scheme, redundancyPercent },
      pushUrl: config.ingest === 'push' ? PUSH_URL : undefined,
      listedFiles: files.map((entry) => ({ entry })),
    },
    restOf(created),
  );
  const patched = (patch: object) =>
    changeOf({ config, files, pushUrl: PUSH_URL }, shown, wanted({ ...shown, ...patch }));
  return { created, config, shown, patched };
}

const SSM = { sourceIpAddr: { ipv4Addr: '192.0.2.7' }, destIpAddr: { ipv4Addr: '232.1.1.1' } };

it.each([
  pull('SINGLE', 'a', 'b/c?signature=1'),
  pull('CAROUSEL', 'manifest.json'),
  { ...pull('STREAMING', 'live/index.m3u8'), maxDelay: 500 },
  objects('COLLECTION', 'PUSH', { objDistributionBaseUrl: 'http://air.example/' }),
  objects('STREAMING', 'PUSH', { objAcquisitionIdPush: 'live.mpd' }),
  { ...packets('PACKET_PROXY', { afSsm: { ssm: SSM, portNumber: 7 } }, 'MULTICAST'), dscpMarking: 'B8FC' },
  packets('PACKET_FORWARD_ONLY', { afEgressTunAddr: { ipv6Addr: '2001:db8::1', portNumber: 0 } }),
])('shows %j as it was created, and an empty patch changes nothing', (properties) => {
  const { created, config, shown, patched } = stored(properties);
  expect(shown).toMatchObject(JSON.parse(JSON.stringify(created)));
  expect(patched({})).toEqual({ config: { ...config, startSeconds: undefined, stopSeconds: undefined } });
});

it('puts no query of an id into a display URL', () => {
  const { fileList } = creationOf(wanted(pull('SINGLE', 'a', 'b?signature=secret')));
  expect(fileList?.map(({ displayUrl }) => displayUrl)).toEqual(['http://air.example/a', undefined]);
  const { config } = creationOf(wanted(pull('STREAMING', 'live/a.mpd?signature=se/cret')));
  expect(config.displayBaseUrl).toBe('http://air.example/live/');
});

it('refuses an id that is no HTTP URL', () => {
  const properties = objects('SINGLE', 'PULL', { objAcquisitionIdsPull: ['file:///a'] });
  expect(() => creationOf(wanted(properties))).toThrow('objAcquisitionIdsPull[0]: must give an http://');
});

describe('a patch', () => {
  it('leaves alone what xMB has set, and makes no choice of what a pool gave', () => {
    const overXmb = {
      label: 'mine',
      bearer: { tsi: 77 },
      maxDelayMs: 0.5,
      carousel: { mode: 'scheduled', intervalSeconds: 9 },
    };
    const { config } = stored(objects('CAROUSEL', 'PUSH'), overXmb).patched({ mbr: '1 Mbps' });
    expect(config).toMatchObject({ ...overXmb, maxWireKbps: 1000 });
    expect(config.bearer).toEqual({ tsi: 77 });
  });

  it('resets what it removes', () => {
    const fecInformation = { fecScheme: 'urn:ietf:rmt:fec:encoding:1', fecOverHead: 20 };
    const fec = { scheme: 'raptor', redundancyPercent: 20, sdp: 'a=FEC-declaration:0 encoding-id=1' };
    const session = stored({ ...pull('SINGLE', 'a'), fecInformation, dscpMarking: '46' }, { fec });
    const { config } = session.patched({ fecInformation: undefined, dscpMarking: undefined });
    expect([config.fec, config.dscp]).toEqual([{ scheme: 'none' }, undefined]);
  });

  it('adds an object, and keeps the entries of the others', () => {
    const first = { url: 'http://origin.example/in/a', displayUrl: 'http://elsewhere.example/a', targetSeconds: 5 };
    expect(stored(pull('SINGLE', 'a'), {}, [first]).patched(pull('SINGLE', 'a', 'b')).fileList).toEqual([
      first,
      { url: 'http://origin.example/in/b', displayUrl: 'http://air.example/b' },
    ]);
  });

  it('keeps nothing of the earlier type', () => {
    const { config } = stored(pull('CAROUSEL', 'm.json'), { label: 'mine' }).patched(packets('PACKET_PROXY'));
    expect(config).toEqual({ ...creationOf(wanted(packets('PACKET_PROXY'))).config, label: 'mine' });
  });

  it('replaces a session that this API cannot say', () => {
    const { fileList } = stored(pull('SINGLE', 'a'), { label: 'emptied' }, []).patched(pull('SINGLE', 'b'));
    expect(fileList).toEqual([{ url: 'http://origin.example/in/b', displayUrl: 'http://air.example/b' }]);
  });
});
