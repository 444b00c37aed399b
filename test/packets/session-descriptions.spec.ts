// The descriptions of packet sessions (TS 26.346 8.2.2.13, 8.3 and 8B), from their writer to the client's reading.
import { readBundle, writeBundle, writeServiceFragments } from '@bmsc/announcement';
import { readSdp, readTemplate, writeForwardedSdp, writeProxySdp, type ProxyDescription } from '@bmsc/sdp';
import { readLayout } from '../../libs/ue/client/src/packets/local-sdp';
import { needs } from '../support/needs';
import { validate } from '../support/schemas';

const address = '232.0.0.1';
const VIDEO = 'm=video 5004 RTP/AVP 33';

function description(id: number, port: number, media = VIDEO, more: Partial<ProxyDescription> = {}): ProxyDescription {
  const offsets = media.includes('RTP') ? [0, 1] : [0];
  const flows = offsets.map((offset) => ({ id: offset + 1, address, port: port + offset }));
  return {
    ...{
      id,
      name: 'TV',
      version: 1,
      source: '192.0.2.1',
      address,
      port,
      ttl: 1,
      tmgi: '70A88632F451',
      profile: '3gpp',
    },
    ...{ bitrateKbps: 1100, startSeconds: 1000 * id, stopSeconds: 1000 * id + 500 },
    template: readTemplate(`v=0\n${media}`),
    media: [{ port, offsets }],
    repair: {
      address,
      port: port + 2,
      symbolSize: 32,
      maxSourceSymbols: 1024,
      minBufferMs: 300,
      redundancyPercent: 10,
      flows,
    },
    ...more,
  };
}

function announce(...sessions: ProxyDescription[]) {
  const fragments = writeServiceFragments({
    serviceId: 'urn:tv',
    locationPrefix: 'http://bmsc.example/',
    sessions: sessions.map((one) => ({ ...one, sdp: writeProxySdp(one), hasRepairFlow: one.repair !== undefined })),
  });
  const validity = { version: 1, validFromSeconds: 1, validUntilSeconds: null };
  const { services, warnings } = readBundle(writeBundle(fragments.map((one) => ({ ...one, ...validity }))).body);
  expect(warnings).toEqual([]);
  const text = (name: string) => String(fragments.find(({ location }) => location.endsWith(name))?.body);
  const layouts = services[0].sessions.map(({ sdpUri, fecSdp }) => readLayout(text(sdpUri), fecSdp));
  return { text, layouts };
}

const FEC = ['a=FEC-declaration:0 encoding-id=1', 'a=FEC-OTI-extension:0 ACAEAA==', 'a=FEC:0'];

it('gives the repair flow an SDP of its own, with the OTI directly behind its declaration', () => {
  const { text } = announce(description(1, 4002));
  expect(text('usd.xml')).toMatch(/<bundleDescription [^>]*fecDescriptionURI="http:..bmsc.example.fec.sdp"/);
  expect(text('session-1.sdp').split('\r\n').slice(-5)).toEqual(['m=video 4002 UDP/MBMS-FEC/RTP/AVP 33', ...FEC, '']);
  expect(text('fec.sdp').split('\r\n')).toEqual([
    'v=0',
    'o=fec 1 1 IN IP4 192.0.2.1',
    's=FEC repair flows',
    't=2208989800 2208990300',
    'a=source-filter: incl IN IP4 * 192.0.2.1',
    'm=application 4004 UDP/MBMS-REPAIR *',
    'c=IN IP4 232.0.0.1/1',
    'b=AS:100',
    ...FEC,
    'a=FEC-redundancy-level:0 redundancy-level=10',
    'a=mbms-repair: 0 min-buffer-time=300',
    'a=mbms-flowid: 1=232.0.0.1/4002, 2=232.0.0.1/4003',
    '',
  ]);
});

needs('shared', 'xmllint').it('names the FEC description as the schema has it', () => {
  validate('metadata/USD-schema-main.xsd', announce(description(1, 4002)).text('usd.xml'));
});

it("finds each session's own repair flow among those of its service, also where they use the same ports in turn", () => {
  const { layouts } = announce(
    description(1, 4002),
    description(2, 4002, 'm=application 9 udp *'),
    description(3, 4002, VIDEO, { repair: undefined }),
    description(4, 5002, VIDEO, { source: '192.0.2.2' }),
  );
  expect(layouts.map(({ repairs }) => repairs.map(({ port, flows, source }) => [port, flows.length, source]))).toEqual([
    [[4004, 2, '192.0.2.1']],
    [[4004, 1, '192.0.2.1']],
    [],
    [[5004, 2, '192.0.2.2']],
  ]);
  expect(announce(description(1, 4002, VIDEO, { repair: undefined })).text('usd.xml')).not.toContain('fecDescription');
});

const OPENING = `v=0\nc=IN IP4 ${address}/1\n`;
const REPAIR = `m=application 4004 UDP/MBMS-REPAIR *\na=FEC:0\na=mbms-flowid: 1=${address}/4002\n`;
const PARAMETERS = `${FEC[0]}\na=FEC-redundancy-level:0 redundancy-level=10\n${FEC[1]}\na=mbms-repair: 0 min-buffer-time=186\n`;

it.each([
  [
    "in the session's SDP, as 0.1.0 announced it",
    `${OPENING}m=application 4002 UDP/MBMS-FEC *\n${REPAIR}${PARAMETERS}`,
    undefined,
  ],
  [
    'with its parameters at session level',
    `${OPENING}m=application 4002 FEC/UDP *`,
    readSdp(OPENING + PARAMETERS + REPAIR),
  ],
])('reads a repair flow %s', (_, sdp, fecSdp) => {
  expect(readLayout(sdp, fecSdp)).toMatchObject({
    flows: [{ port: 4002, isProtected: true }],
    repairs: [{ port: 4004, symbolSize: 32, maxSourceSymbols: 1024, minBufferMs: 186 }],
  });
});

it.each([
  ['RTP/SAVP', 'UDP/MBMS-FEC/RTP/SAVP'],
  ['UDP/RTP/AVP', 'UDP/MBMS-FEC/RTP/AVP'],
  ['udp', 'FEC/UDP'],
])('names protected %s as %s', (plain, name) => {
  expect(writeProxySdp(description(1, 4002, `m=video 9 ${plain} 33`))).toContain(`m=video 4002 ${name} 33`);
});

it('announces header compression once, at session level, and only when it is applied', () => {
  const session = description(1, 4002, `a=3gpp-rohc:1\n${VIDEO}`);
  for (const sdp of [
    writeProxySdp({ ...session, rohc: true }),
    writeForwardedSdp(readTemplate(`${OPENING}a=3gpp-rohc:1\n${VIDEO}`), { ...session, rohc: true }),
  ]) {
    expect(sdp.match(/^(a=3gpp-rohc.*|m=video)/gm)).toEqual(['a=3gpp-rohc:1', 'm=video']);
    expect(readLayout(sdp).rohc).toBe(true);
  }
  expect(writeProxySdp(session) + writeProxySdp({ ...session, rohc: true, serviceType: 'broadcast' })).not.toContain(
    'rohc',
  );
});

it("gives each medium of a streaming session its bandwidths: the source's own, or else the session's limit", () => {
  const rates = (lines: string) =>
    writeProxySdp(description(1, 4002, VIDEO + lines, { isStreaming: true, repair: undefined }))
      .split('RTP/AVP 33')[1]
      .trim()
      .split('\r\n');
  expect(rates('')).toEqual(['b=AS:1100', 'b=TIAS:1100000', 'b=RR:0', 'b=RS:13750', 'a=maxprate:3354']);
  const stated = ['b=AS:64', 'b=TIAS:62000', 'b=RR:0', 'b=RS:600', 'a=maxprate:17'];
  expect(rates(`\n${stated.join('\n').replace('RR:0', 'RR:900')}`)).toEqual(stated);
});
