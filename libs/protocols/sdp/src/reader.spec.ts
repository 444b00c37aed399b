import { readSdp } from './reader';

const sdp = (...lines: string[]) => ['v=0', 'a=flute-tsi:0', ...lines].join('\n');
const FLUTE = 'm=application 12345 FLUTE/UDP 0';

describe('readSdp', () => {
  it('reads the template of TS 26.347 F.2 as it is meant', () => {
    const { startSeconds, flows } = readSdp(
      sdp('t=0 0', 'a=source-filter: incl IN IP4 * 224.0.0.120', FLUTE, 'c=IN IP4 224.0.0.120/55555'),
    );
    expect([startSeconds, flows[0].port, flows[0].ttl, flows[0].source]).toEqual([null, 55555, undefined, undefined]);
  });

  it('lets a flow override the session, and pick its FEC declaration', () => {
    const session = [
      'c=IN IP4 232.0.0.1/8',
      'b=64',
      'a=mbs-servicetype:broadcast 123869108302929',
      'a=FEC-declaration:1 encoding-id=0',
      'a=FEC-declaration:10 encoding-id=128; instance-id=0',
    ];
    expect(
      readSdp(sdp(...session, FLUTE, FLUTE, 'c=IN IP4 232.0.0.2', 'a=flute-tsi:9', 'a=FEC:10')).flows,
    ).toMatchObject([
      { address: '232.0.0.1', tsi: 0, bitrateKbps: 64, tmgi: '70A88632F451', fec: { scheme: 'none' } },
      { address: '232.0.0.2', tsi: 9, fec: { encodingId: 128, scheme: undefined } },
    ]);
  });

  it('reads the redundancy level as the grammar of TS 26.346 7.3.2.11 spells it', () => {
    const fec = ['a=FEC-declaration:0 encoding-id=1', 'a=FEC-redundancy-level:0 redundancy level=25'];
    expect(readSdp(sdp(...fec, FLUTE, 'c=IN IP4 232.0.0.1')).flows[0].fec?.redundancyPercent).toBe(25);
  });

  it.each([
    [['incl IN IP4 * 10.0.0.1'], [], '10.0.0.1', undefined],
    [['incl IN IP4 232.0.0.9 10.0.0.1', 'incl IN IP6 * ::1'], [], undefined, undefined],
    [['incl IN * * 10.0.0.1 ::1 10.0.0.2'], [], '10.0.0.1', { mode: 'incl', sources: ['10.0.0.1', '10.0.0.2'] }],
    [
      ['incl IN IP4 * 10.0.0.1'],
      ['excl IN IP4 232.0.0.1 10.0.0.2'],
      undefined,
      { mode: 'excl', sources: ['10.0.0.2'] },
    ],
    [['incl IN IP4 * 10.0.0.1', 'incl IN IP4 232.0.0.1 10.0.0.3'], [], '10.0.0.3', undefined],
  ])('applies the source filters %j and then %j (RFC 4570)', (session, own, source, sourceFilter) => {
    const [before, after] = [session, own].map((filters) => filters.map((filter) => `a=source-filter: ${filter}`));
    const [flow] = readSdp(sdp(...before, FLUTE, 'c=IN IP4 232.0.0.1/1', ...after)).flows;
    expect([flow.source, flow.sourceFilter]).toEqual([source, sourceFilter]);
  });

  it('matches the destination of a source filter in any spelling', () => {
    const text = sdp('a=source-filter: incl IN IP6 ff1e:3ad::1 2001:db8::1', FLUTE, 'c=IN IP6 FF1E:03AD:0::1/1');
    expect(readSdp(text).flows[0].source).toBe('2001:db8::1');
  });

  it.each([
    [sdp('a=source-filter: incl IN IP4 *', FLUTE, 'c=IN IP4 232.0.0.1'), /line 3 .* must be like a=source-filter/],
    ['s=x', /must begin with the line v=0/],
    [sdp(), /no m= line/],
    [sdp(FLUTE), /line 3 of the SDP has no c= line/],
    [`v=0\n${FLUTE}\nc=IN IP4 232.0.0.1`, /no a=flute-tsi line/],
    [sdp('m=video 70000 RTP/AVP 96', 'c=IN IP4 232.0.0.1'), /port up to 65535/],
    [sdp(...Array(65).fill(FLUTE)), /more than 64 m= lines/],
    [sdp('hello'), /line 3 of the SDP is "hello"/],
  ])('names the fault (%#)', (text, message) => expect(() => readSdp(text)).toThrow(message));
});
