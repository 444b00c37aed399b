import { readPresentation } from './presentation';

const read = (lines: string, base = 'rtsp://tv.example/live?a=1') => readPresentation(`v=0\n${lines}`, new URL(base));

describe('a presentation', () => {
  it.each([
    ['trackID=1', 'rtsp://tv.example/live?a=1/trackID=1'],
    ['/other', 'rtsp://tv.example/other'],
    ['*', 'rtsp://tv.example/live?a=1'],
    ['RTSPS://cdn.example/v', 'rtsps://cdn.example/v'],
  ])('resolves a=control:%s', (link, url) => {
    expect(read(`m=video 0 RTP/AVP 96\na=control:${link}`).media[0].control.href).toBe(url);
  });

  it('tells receivers nothing of the way to the source', () => {
    const { sdp, media } = read(
      'o=- 1 1 IN IP4 192.0.2.1\ns=TV\na=fingerprint:SHA-256 AB:CD\nm=audio 7000 UDP/TLS/RTP/SAVP 97\nb=AS:64\n' +
        'a=rtpmap:97 opus/48000/2\na=ssrc:5 cname:x\na=crypto:1 secret\na=control:rtsp://user:secret@tv.example/a',
    );
    expect(sdp).toBe('v=0\r\ns=TV\r\nm=audio 0 RTP/AVP 97\r\nb=AS:64\r\na=rtpmap:97 opus/48000/2\r\n');
    expect(media).toMatchObject([{ clockRate: 48_000, fingerprints: ['sha-256 ab:cd'] }]);
  });

  it.each([
    ['m=video 0 RTP/AVP 96\na=control:track1', 'a=control:track1 in the SDP must lead to an rtsp://'],
    ['m=video 0 RTP/AVP 96', 'needs an a=control line'],
    ['m=video 0 RTP/SAVP 96', 'has the protocol RTP/SAVP'],
  ])('names the fault of %j in a file', (lines, fault) => {
    expect(() => read(lines, 'https://tv.example/tv.sdp')).toThrow(fault);
  });
});
