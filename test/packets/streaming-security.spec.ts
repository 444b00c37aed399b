// Protected streaming ingest: rtsps from GStreamer, and SRTP from ffmpeg with keys from OpenSSL's DTLS server.
import { spawn } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transportPair } from '@bmsc/rtsp';
import { issueCertificate } from '@bmsc/runtime';
import { listenOnPair } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { GSTREAMER, startGstreamer } from '../support/gstreamer';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { usePackets } from '../support/packets';
import { usePrograms } from '../support/player';
import { enrol } from '../support/providers';
import { useRtspMocks } from '../support/rtsp-mock';

const lab = useLab();
const { hear, socket, undo } = usePackets(lab);
const run = usePrograms();
const mock = useRtspMocks();

async function identity(host = '127.0.0.1') {
  const { cert, key } = await issueCertificate(lab, { commonName: 'tv', usage: 'server', hosts: [host] });
  return { pem: `${cert}\n${key}`, fingerprint: new X509Certificate(cert).fingerprint256 };
}

/** Of a provider that may not use plain UDP. */
async function stream(url: string) {
  const { xmb } = await enrol(lab, { hosts: ['127.0.0.1'], 'allow-http': url.startsWith('rtsp:') });
  const { id } = await xmb.createService();
  undo.push(() => xmb.deleteService(id));
  const session: any = await xmb.createSession(id, {
    'session-start': nowSeconds(),
    'streaming-session': { 'sdp-url': url },
  });
  const { address, port } = session['x-bmsc'].bearer;
  const complaint = (text: string) =>
    eventually(async () => expect(JSON.stringify(await xmb.notifications(id))).toContain(text));
  return { heard: await hear(address, port), complaint };
}

needs(GSTREAMER).describe('rtsps', () => {
  const serve = async (host?: string) => {
    const server = await startGstreamer(run, { password: 'secret', pem: (await identity(host)).pem });
    return { server, ...(await stream(server.url.replace('//', '//viewer:secret@'))) };
  };

  it('takes the packets inside TLS', async () => {
    const { server, heard } = await serve();
    await eventually(() => heard.length > 5);
    await server.waitFor(/setup RTP\/AVP\/TCP/);
  });

  it("refuses another host's certificate", async () => {
    await (await serve('tv.example')).complaint("does not match certificate's altnames");
  });
});

needs('openssl', 'ffmpeg').describe('SRTP keyed by DTLS', () => {
  async function dtlsServer(pem: string, port: number) {
    const path = join(lab.folder, `${port}.pem`);
    writeFileSync(path, pem);
    const verified = ['-cert', path, '-Verify', '1', '-CAfile', lab.file.ca, '-verify_return_error'];
    const srtp = [
      '-use_srtp',
      'SRTP_AES128_CM_SHA1_80',
      '-keymatexport',
      'EXTRACTOR-dtls_srtp',
      '-keymatexportlen',
      '60',
    ];
    // It ends when its input does.
    const child = spawn('openssl', ['s_server', '-dtls1_2', '-accept', `127.0.0.1:${port}`, ...verified, ...srtp]);
    undo.push(() => child.kill());
    let output = '';
    child.stdout.on('data', (text) => (output += text));
    await eventually(() => output.includes('ACCEPT'));
    return () => eventually(() => /Keying material: (\w{120})/.exec(output)?.[1] ?? '');
  }

  async function serve(attribute: (fingerprint: string) => string) {
    const { pem, fingerprint } = await identity();
    const pair = await listenOnPair('127.0.0.1', () => undefined);
    await Promise.all(pair.map((listener) => listener.close()));
    const [material] = await Promise.all(pair.map(({ port }) => dtlsServer(pem, port)));
    const body = `v=0\n${attribute(fingerprint)}\nm=audio 0 UDP/TLS/RTP/SAVP 0`;
    const { url, requests } = await mock(({ method, headers }) => {
      const Transport = `${headers.get('transport')};server_port=${pair[0].port}-${pair[1].port}`;
      return method === 'DESCRIBE' ? { body } : { headers: { Transport } };
    });
    return { material, requests, ...(await stream(url)) };
  }

  it('goes on air in plain, and what is not authentic does not', async () => {
    const { material, requests, heard } = await serve((fingerprint) => `a=fingerprint:sha-256 ${fingerprint}`);
    const bytes = Buffer.from(await material(), 'hex');
    const key = Buffer.concat([bytes.subarray(16, 32), bytes.subarray(46)]).toString('base64');
    const offer = requests.find(({ method }) => method === 'SETUP')!.headers.get('transport')!;
    expect(offer).toMatch(/^UDP\/TLS\/RTP\/SAVP;unicast/);
    const [port] = transportPair(offer, 'client_port')!;
    await socket()(Buffer.concat([Buffer.of(0x80)], 200), port);
    const silence = [
      '-v',
      'error',
      '-f',
      'lavfi',
      '-i',
      'anullsrc=r=8000:cl=mono:d=1',
      '-c:a',
      'pcm_mulaw',
      '-f',
      'rtp',
    ];
    const keyed = ['-srtp_out_suite', 'SRTP_AES128_CM_HMAC_SHA1_80', '-srtp_out_params', key];
    run('ffmpeg', [...silence, ...keyed, `srtp://127.0.0.1:${port}`]);
    const samples = () => Buffer.concat(heard.map((packet: Buffer) => packet.subarray(12)));
    await eventually(() => expect(samples()).toEqual(Buffer.alloc(8000, 0xff)));
  });

  it.each([
    [`a=fingerprint:sha-256 ${'00:'.repeat(31)}00`, 'does not match an a=fingerprint'],
    ['', 'is not registered for this provider'],
  ])('refuses a server that is not the one meant: %#', async (attribute, reason) => {
    await (await serve(() => attribute)).complaint(reason);
  });
});
