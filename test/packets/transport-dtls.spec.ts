// DTLS ingest, with OpenSSL's own client as the provider.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DtlsContext, DtlsServer, type SrtpKeys } from '@bmsc/dtls';
import { issueCertificate } from '@bmsc/runtime';
import { listen } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { proxy, usePackets } from '../support/packets';
import { enrol } from '../support/providers';

const lab = useLab();
const { hear, socket, session, undo } = usePackets(lab);

needs('openssl').describe('openssl s_client -dtls1_2', () => {
  async function certificate(provider: string, role = 'ingest-only') {
    const issued = await lab.operator.call<any>('POST', `/providers/${provider}/certificates`, { role });
    const path = join(lab.folder, `${issued.fingerprint}.pem`);
    writeFileSync(path, `${issued.certificate}\n${issued.key}`);
    return { args: ['-cert', path], fingerprint: issued.fingerprint };
  }

  function connect(port: number, args: string[]) {
    const verified = ['-CAfile', lab.file.ca, '-verify_return_error', '-verify_ip', '127.0.0.1'];
    const child = spawn('openssl', ['s_client', '-dtls1_2', '-connect', `127.0.0.1:${port}`, ...verified, ...args]);
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    child.stdin.on('error', () => undefined);
    undo.push(() => child.kill());
    return { say: (text: string) => child.stdin.write(text), output: () => output, ended: once(child, 'close') };
  }

  async function secureSession() {
    const { bearer, ports, view } = await session({ ...proxy(), 'x-bmsc': { ingest: {} } });
    expect(view['x-bmsc'].ingest.security).toBe('dtls');
    const heard = await hear(bearer.address, bearer.port);
    const expectHeard = (...texts: string[]) => eventually(() => expect(heard.map(String)).toEqual(texts));
    return { port: ports[0], expectHeard };
  }

  it("gets data through with the provider's certificate, from several peers and amid stray datagrams", async () => {
    const { args } = await certificate('lab');
    const { port, expectHeard } = await secureSession();
    const [first, second] = [connect(port, args), connect(port, args)];
    first.say('one');
    await expectHeard('one');
    const send = socket();
    for (let n = 0; n < 300; n++) {
      const noise = createHash('shake128', { outputLength: n }).update(`${n}`).digest();
      const hello = Buffer.from([22, 0xfe, 0xfd, 0, 0, 0, 0, 0, 0, 0, 0, (n + 1) >> 8, n + 1, 1]);
      await send(n % 2 ? noise : Buffer.concat([hello, noise]), port);
    }
    second.say('two');
    await expectHeard('one', 'two');
    first.say('three');
    await expectHeard('one', 'two', 'three');
  });

  it("gets none through with no certificate, an untrusted one, another provider's or a read-only one", async () => {
    const own = join(lab.folder, 'own.pem');
    const request = [
      'req',
      '-x509',
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-256',
      '-nodes',
      '-subj',
      '/CN=lab',
    ];
    writeFileSync(own, execFileSync('openssl', [...request, '-keyout', '-'], { stdio: 'pipe' }));
    const [foreign, reader] = [await certificate((await enrol(lab)).name), await certificate('lab', 'read-only')];
    const good = await certificate('lab', 'control');
    const { port, expectHeard } = await secureSession();
    for (const args of [[], ['-cert', own], foreign.args, reader.args]) {
      const client = connect(port, args);
      client.say('forbidden');
      await client.ended;
      expect(client.output()).toMatch(args.length ? /alert bad certificate/ : /alert handshake failure/);
    }
    connect(port, good.args).say('allowed');
    await expectHeard('allowed');
  });

  it('is admitted when its certificate is registered on air, and sent away when it is withdrawn', async () => {
    const { port, expectHeard } = await secureSession();
    const { args, fingerprint } = await certificate('lab');
    const client = await eventually(async () => {
      const attempt = connect(port, args);
      await eventually(() => /Verify return code/.test(attempt.output()));
      return !/alert/.test(attempt.output()) && attempt;
    });
    (client as ReturnType<typeof connect>).say('while registered');
    await expectHeard('while registered');
    await lab.operator.call('DELETE', `/providers/lab/certificates/${fingerprint}`);
    await (client as ReturnType<typeof connect>).ended;
  });

  it('derives the same SRTP keys as our server', async () => {
    const identity = await issueCertificate(lab, { commonName: 'srtp', usage: 'server', hosts: ['127.0.0.1'] });
    const context = await DtlsContext.create({
      identity,
      refusal: () => undefined,
      srtpProfiles: ['SRTP_AES128_CM_SHA1_80'],
    });
    let keys: SrtpKeys | undefined;
    const server = new DtlsServer(context, {
      send: (datagram, peer) => listener.send(datagram, peer),
      onOpen: (association) => (keys = association.srtpKeys()),
    });
    const listener = await listen({ address: '127.0.0.1', port: 0 }, (datagram, peer) =>
      server.receive(datagram, peer),
    );
    undo.push(listener.close);
    const srtp = [
      '-use_srtp',
      'SRTP_AES128_CM_SHA1_80',
      '-keymatexport',
      'EXTRACTOR-dtls_srtp',
      '-keymatexportlen',
      '60',
    ];
    const client = connect(listener.port, [...(await certificate('lab')).args, ...srtp]);
    const material = await eventually(() => /Keying material: (\w+)/.exec(client.output())?.[1] ?? false);
    const { client: theirs, server: ours } = keys!;
    expect(Buffer.concat([theirs.key, ours.key, theirs.salt, ours.salt]).toString('hex').toUpperCase()).toBe(material);
  });
});
