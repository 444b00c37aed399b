import { formatMbmsUrl, parseMbmsUrl, readBundle, type ReceiveOnlyUrl, writeReceiveOnlyBootstrap } from '.';

const RADIO = 'frequency=68616&subCarrierSpacing=1.25&bandwidth=8';
const radio = { earfcn: 68616, subcarrierSpacingKhz: 1.25, bandwidthMhz: 8 };
const rom = { form: 'receive-only', serviceAreas: [40201], ...radio };

describe('mbms:// URLs', () => {
  it.each([
    [
      'mbms://service1000.mbms.operator.com&label=http://www.example.com/videos/sample.mp4',
      {
        form: 'label',
        serviceId: 'mbms://service1000.mbms.operator.com',
        label: 'http://www.example.com/videos/sample.mp4',
      },
    ],
    [
      'mbms://a.example/tv&label=http://b/c?d=1&label=2#t=5',
      { form: 'label', serviceId: 'mbms://a.example/tv', label: 'http://b/c?d=1&label=2', fragment: 't=5' },
    ],
    [
      'mbms://www.example.com/',
      { form: 'dns', prefix: 'mbms://www.example.com/', queryName: '_mbms._udp.www.example.com', path: '/' },
    ],
    [
      'MBMS://Köln.example:80/a',
      { form: 'dns', prefix: 'MBMS://Köln.example:80/a', queryName: '_mbms._udp.xn--kln-sna.example', path: '/a' },
    ],
    [`mbms://rom.3gpp.org&tmgi=901056&serviceArea=40201&${RADIO}`, { ...rom, tmgi: '000000901056' }],
    [`mbms://rom.3gpp.org&serviceArea=65535,65536&${RADIO}`, { ...rom, serviceAreas: [65535, 65536] }],
    [
      `mbms://rom.3gpp.org&serviceArea=40201&${RADIO}&serviceId=%22television-service%22`,
      { ...rom, serviceId: 'television-service' },
    ],
  ])('reads and writes %s', (text, url) => {
    expect(parseMbmsUrl(text)).toEqual(url);
    expect(formatMbmsUrl(parseMbmsUrl(text))).toBe(text);
  });

  it('ignores unknown mid-part pairs', () => {
    expect(parseMbmsUrl('mbms://a.example&x=1&label=urn:b')).toEqual({
      form: 'label',
      serviceId: 'mbms://a.example',
      label: 'urn:b',
    });
  });

  it.each([
    ['http://a.example/', /must be "mbms:\/\/", a host/],
    ['mbms://&label=urn:b', /a host/],
    ['mbms://a.example&label=', /needs a resource's URI/],
    ['mbms://rom.3gpp.org&tmgi=1234567890123', /tmgi is "1234567890123", and must be up to 12 hex digits/],
    ['mbms://rom.3gpp.org&bandwidth=1,4', /bandwidth is "1,4"/],
    ['mbms://rom.3gpp.org&serviceId=100%', /broken percent escape/],
  ])('refuses %s', (text, message) => expect(() => parseMbmsUrl(text)).toThrow(message));

  it('refuses to write a service id that holds "&"', () => {
    expect(() => formatMbmsUrl({ form: 'label', serviceId: 'mbms://a/b&c', label: 'urn:d' })).toThrow(/without "&"/);
  });

  it('leads from a receive-only URL to the announcement channel', () => {
    const url = parseMbmsUrl(`mbms://rom.3gpp.org&tmgi=901056&serviceArea=40201&${RADIO}`) as ReceiveOnlyUrl;
    const flow = { address: '224.0.0.120', port: 55555, tsi: 0, tmgi: '000000901056' };
    expect(readBundle(writeReceiveOnlyBootstrap(url)).services).toMatchObject([
      {
        serviceId: 'rom-sa-bootstrap',
        receiveOnly: true,
        radio: [radio],
        serviceAreas: [40201],
        sessions: [{ sdp: { flows: [flow] } }],
      },
    ]);
  });
});
