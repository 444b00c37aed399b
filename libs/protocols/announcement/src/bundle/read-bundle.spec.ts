import { readBundle } from './read-bundle';

const SDP = 'v=0\ns=Köln\nm=video 4002 RTP/AVP 96\nc=IN IP4 232.0.0.1/1\n';
const usd = (inside = '') =>
  `<bundleDescription><userServiceDescription serviceId="a"><name>Köln</name><deliveryMethod sessionDescriptionURI="s.sdp"/>${inside}</userServiceDescription></bundleDescription>`;
const multipart = (...parts: string[]) =>
  Buffer.from(
    `content-type: Multipart/Related;\n\tboundary=b\n\npreamble\n${parts.map((part) => `--b \n${part}\n`).join('')}--b--\nepilogue`,
    'latin1',
  );

describe('readBundle', () => {
  it('follows relative references between parts in encodings of their own', () => {
    const { services, warnings } = readBundle(
      multipart(
        `Content-Type: text/xml; charset=iso-8859-1\nContent-Location: http://x/d/usd.xml\nContent-Transfer-Encoding: Quoted-Printable\n\n${usd().replaceAll('=', '=3D').replace('ö', '=F6=\n')}`,
        `Content-Location: HTTP://X/d/s.sdp\n\n${SDP.replace('m=', 'a=charset:ISO-8859-1\nm=')}`,
      ),
    );
    expect(warnings).toEqual([]);
    expect(services).toMatchObject([
      { kind: 'streaming', names: [{ name: 'Köln' }], sessions: [{ sdp: { name: 'Köln' } }] },
    ]);
  });

  it('reports a part that is not valid in its encoding, and does not guess another', () => {
    const { warnings } = readBundle(multipart(`Content-Location: s.sdp\n\n${SDP}`));
    expect(warnings).toContain('In "s.sdp", the text is not valid UTF-8; save it as UTF-8');
  });

  it('reads fragments that an envelope holds', () => {
    const item = (uri: string, text: string) =>
      `<item metadataURI="${uri}" version="4" validFrom="2030-01-01T01:00:00+01:00"><metadataFragment><![CDATA[${text}]]></metadataFragment></item>`;
    const { services } = readBundle(
      Buffer.from(`<metadataEnvelope>${item('u.xml', usd())}${item('s.sdp', SDP)}</metadataEnvelope>`),
    );
    expect(services).toMatchObject([
      { version: 4, validFromSeconds: Date.UTC(2030, 0) / 1000, sessions: [{ sdp: { flows: [{ port: 4002 }] } }] },
    ]);
  });

  it('reads the radio parameters as TS 26.347 F.3 spells them', () => {
    const radio =
      '<r16:ROMSvcRfParams><r16:Frequency r16:subCarrierSpacing="1.25" r16:bandwidth="8">68616</r16:Frequency></r16:ROMSvcRfParams>';
    expect(readBundle(Buffer.from(usd(radio))).services[0].radio).toEqual([
      { earfcn: 68616, subcarrierSpacingKhz: 1.25, bandwidthMhz: 8 },
    ]);
  });

  it('gives each service that shares a schedule document its own entry, or the one without a name', () => {
    const reference = '<schedule><scheduleDescriptionURI>s.xml</scheduleDescriptionURI></schedule>';
    const entries = '<serviceSchedule serviceClass="any"/><serviceSchedule serviceId="b" serviceClass="own"/>';
    const { services } = readBundle(
      multipart(
        ...['a', 'b'].map(
          (id) => `Content-Type: text/xml; charset=latin1\n\n${usd(reference).replace('"a"', `"${id}"`)}`,
        ),
        `Content-Location: s.xml\n\n<scheduleDescription>${entries}</scheduleDescription>`,
      ),
    );
    expect(services.map(({ serviceClass }) => serviceClass)).toEqual(['any', 'own']);
  });

  it('bounds its warnings', () => {
    const { warnings } = readBundle(multipart(...Array(150).fill('Content-Transfer-Encoding: uuencode\n\nx')));
    expect(warnings[0]).toMatch(/^In part 1, the transfer encoding "uuencode" is none of/);
    expect(warnings.slice(100)).toEqual(['50 more warnings are left out']);
  });
});
