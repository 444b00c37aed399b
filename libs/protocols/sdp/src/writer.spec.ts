import { type FluteSessionDescription, writeFluteSdp } from './writer';

const session: FluteSessionDescription = {
  name: 'Clips',
  id: 7,
  version: 2,
  source: '192.168.1.1',
  address: '232.20.20.4',
  port: 12345,
  ttl: 16,
  tsi: 116,
  tmgi: '70A88632F451',
  bitrateKbps: 63.2,
  startSeconds: Date.UTC(2005, 7, 5) / 1000,
  stopSeconds: null,
  fec: { scheme: 'raptor', redundancyPercent: 25 },
  profile: '3gpp',
};
const lines = (changes: Partial<FluteSessionDescription>) => writeFluteSdp({ ...session, ...changes }).split(/\r?\n/);

describe('writeFluteSdp', () => {
  it('writes the fields in the order of RFC 4566', () => {
    expect(writeFluteSdp(session).split('\r\n')).toEqual([
      'v=0',
      'o=- 7 2 IN IP4 192.168.1.1',
      's=Clips',
      't=3332188800 0',
      'a=mbms-mode:broadcast 123869108302929 0',
      'a=FEC-declaration:0 encoding-id=1',
      'a=FEC-redundancy-level:0 redundancy-level=25',
      'a=source-filter: incl IN IP4 * 192.168.1.1',
      'a=flute-tsi:116',
      'm=application 12345 FLUTE/UDP 0',
      'c=IN IP4 232.20.20.4/16',
      'b=AS:64',
      'a=FEC:0',
      '',
    ]);
  });

  it('gives a TTL to IPv4 multicast only', () => {
    expect(lines({ address: 'ff3e::1', source: '2001:db8::1' })).toContain('c=IN IP6 ff3e::1');
    expect(lines({ address: '127.0.0.1' })).toContain('c=IN IP4 127.0.0.1');
  });

  it('lists the alternative TMGIs once, at session level, without its own (TS 26.346 7.3.2.12)', () => {
    const [tmgi, one, other] = ['70A88632F451', '70A88632F433', '70A88632F443'];
    const written = lines({ tmgi, alternativeTmgis: [one, tmgi, other, one] });
    expect(written[5]).toBe('a=alternative-tmgi:123869108302899,123869108302915');
    expect(lines({ tmgi, alternativeTmgis: [tmgi] }).join()).not.toContain('alternative');
  });

  it('counts on past 2036', () => {
    expect(lines({ stopSeconds: Date.UTC(2051, 9, 5, 10, 59, 43) / 1000 })).toContain('t=3332188800 4789105183');
  });

  it('keeps a name on its line, and refuses an address that is not one', () => {
    expect(lines({ name: 'a\r\na=flute-tsi:9\0' })[2]).toBe('s=a a=flute-tsi:9');
    expect(() => lines({ source: '1.2.3.4\r\na=x' })).toThrow(/source .* must be an IPv4 or IPv6 address/);
  });
});
