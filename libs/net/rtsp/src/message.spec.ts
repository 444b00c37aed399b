import fc from 'fast-check';
import { authorizerFor } from './authorization';
import { MessageReader, writeMessage } from './message';

const read = (text: string) => [...new MessageReader().read(Buffer.from(text, 'latin1'))];

describe('RTSP messages', () => {
  it('are read with their packets, wherever the stream is cut', () => {
    const bytes = Buffer.from(
      'RTSP/1.0 200 OK\r\nCSEQ : 1\r\nPublic: A,\r\n B\r\nPublic: C\r\ncontent-length: 3\r\n\r\nv=0\r\n' +
        '$\x01\x00\x04\r\n\r\nOPTIONS * RTSP/1.0\nCSeq: 2\n\n',
    );
    const headers = new Map(Object.entries({ cseq: '1', public: 'A, B, C', 'content-length': '3' }));
    fc.assert(
      fc.property(fc.array(fc.nat(bytes.length)), (cuts) => {
        const reader = new MessageReader();
        const ends = [...cuts.sort((a, b) => a - b), bytes.length];
        expect(ends.flatMap((end, index) => [...reader.read(bytes.subarray(ends[index - 1] ?? 0, end))])).toEqual([
          { line: 'RTSP/1.0 200 OK', headers, body: Buffer.from('v=0') },
          { channel: 1, packet: Buffer.from('\r\n\r\n') },
          { line: 'OPTIONS * RTSP/1.0', headers: new Map([['cseq', '2']]), body: Buffer.alloc(0) },
        ]);
      }),
      { seed: 1 },
    );
  });

  it.each([
    ['HTTP/1.1 400 Bad Request\r\n\r\n', '"HTTP/1.1 400 Bad Request" is not RTSP 1.0'],
    ['RTSP/1.0 200 OK\r\nContent-Length: 99999999\r\n\r\n', 'the most is 32768'],
    ['RTSP/1.0 200 OK\r\nContent-Length: -1\r\n\r\n', 'Content-Length -1'],
    ['x'.repeat(16_384), 'more than 16384 bytes'],
  ])('are refused with the cause: %#', (text, cause) => {
    expect(() => read(text)).toThrow(cause);
  });

  it('keep a value on its own line', () => {
    expect(`${writeMessage('RTSP/1.0 200 OK', { Session: 'a\r\nX: 1', Range: undefined }, 'é')}`).toBe(
      'RTSP/1.0 200 OK\r\nSession: a  X: 1\r\nContent-Length: 2\r\n\r\né',
    );
  });
});

describe('authorization', () => {
  it("gives the answers of RFC 2617's examples", () => {
    const challenge =
      'Basic realm="x", Digest realm="testrealm@host.com", qop="auth,auth-int", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093"';
    const digest = authorizerFor(challenge, new URL('rtsp://Mufasa:Circle%20Of%20Life@host'), '0a4f113b');
    expect(digest!('GET', '/dir/index.html')).toContain('response="6629fae49393a05397450978507c4ef1"');
    const basic = authorizerFor('Basic realm="WallyWorld"', new URL('rtsp://Aladdin:open%20sesame@host'));
    expect(basic!('DESCRIBE', '*')).toBe('Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==');
    expect(authorizerFor(challenge, new URL('rtsp://host'))).toBeUndefined();
  });
});
