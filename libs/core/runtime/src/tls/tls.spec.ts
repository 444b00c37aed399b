import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { promisify } from 'node:util';
import { needs } from '../../../../../test/support/needs';
import { loadSettings } from '../settings';
import { issueCertificate, loadTls } from '.';

let folder: string;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'bmsc-tls-'))));
afterEach(() => {
  jest.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

const settings = (flags = {}) => loadSettings({ flags: { dataDir: folder, ...flags }, env: {} });
const run = async (program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { env: { PATH: process.env.PATH, HOME: folder } })).stdout;

function save(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe('the generated authority', () => {
  it('is made once by starts that race, with a private key', async () => {
    const all = [
      ...(await Promise.all(Array.from({ length: 8 }, () => loadTls(settings())))),
      await loadTls(settings()),
    ];
    const authority = new X509Certificate(readFileSync(join(folder, 'tls/ca.pem')));
    for (const { server, trust } of all) {
      expect(new X509Certificate(server.cert).verify(authority.publicKey)).toBe(true);
      expect(trust).toEqual(expect.arrayContaining([rootCertificates[0], authority.toString()]));
    }
    expect(readdirSync(join(folder, 'tls')).sort()).toEqual(['ca-key.pem', 'ca.pem']);
    expect(statSync(join(folder, 'tls/ca-key.pem')).mode & 0o777).toBe(0o600);
  });

  it('is not silently replaced when its key is lost', async () => {
    await loadTls(settings());
    rmSync(join(folder, 'tls/ca-key.pem'));
    await expect(loadTls(settings())).rejects.toThrow(/ca-key.pem cannot be read.*to get a new authority/);
  });

  it('certifies every name that the server is reached by', async () => {
    const { server } = await loadTls(
      settings({ host: '::', publicHost: 'bmsc.example', ingestUrl: 'https://[2001:db8::7]:1' }),
    );
    const certificate = new X509Certificate(server.cert);
    for (const name of ['localhost', 'bmsc.example', hostname()]) expect(certificate.checkHost(name)).toBeDefined();
    for (const address of ['127.0.0.1', '::1', '2001:db8::7']) expect(certificate.checkIP(address)).toBe(address);
    expect(certificate.checkIP('::')).toBeUndefined();
  });

  it('keeps a common name as text', async () => {
    const commonName = '#é, O="x"\\+';
    const { cert } = await issueCertificate(settings(), { commonName, usage: 'client' });
    expect({ ...new X509Certificate(cert).toLegacyObject().subject }).toEqual({ CN: commonName });
  });

  needs('openssl').it('passes strict verification, each certificate for its own purpose only', async () => {
    const { caPath, server, client } = await loadTls(settings());
    const verify = (purpose: string, cert: string) =>
      run('openssl', 'verify', '-x509_strict', '-purpose', purpose, '-CAfile', caPath, save('leaf.pem', cert));
    expect(await verify('sslserver', server.cert)).toContain('OK');
    expect(await verify('sslclient', client.cert)).toContain('OK');
    await expect(verify('sslserver', client.cert)).rejects.toThrow('purpose');
  });

  const python = `import ssl, sys, urllib.request
context = ssl.create_default_context(cafile=sys.argv[1])
context.verify_flags |= ssl.VERIFY_X509_STRICT
context.load_cert_chain(sys.argv[2], sys.argv[3])
print(urllib.request.urlopen(sys.argv[4], context=context).read().decode())`;
  const clients: Record<string, (ca: string, cert: string, key: string, url: string) => string[]> = {
    curl: (ca, cert, key, url) => ['--cacert', ca, '--cert', cert, '--key', key, url],
    python3: (...args) => ['-c', python, ...args],
    rclone: (ca, cert, key, url) => [
      'copyurl',
      '--stdout',
      '--ca-cert',
      ca,
      '--client-cert',
      cert,
      '--client-key',
      key,
      url,
    ],
  };
  for (const [program, argsFor] of Object.entries(clients)) {
    needs(program).it(`serves mutual TLS to ${program}`, async () => {
      const { caPath, server, trust } = await loadTls(settings());
      const { cert, key } = await issueCertificate(settings(), { commonName: 'provider', usage: 'client' });
      const listener = createServer({ ...server, ca: trust, requestCert: true }, (_, response) =>
        response.end('hello'),
      );
      await once(listener.listen(0, '127.0.0.1'), 'listening');
      const url = `https://127.0.0.1:${(listener.address() as AddressInfo).port}/file`;
      const answer = run(program, ...argsFor(caPath, save('cert.pem', cert), save('key.pem', key), url));
      expect(await answer.finally(() => listener.close())).toContain('hello');
    });
  }
});

describe("the operator's certificates", () => {
  async function supplied() {
    const dataDir = join(folder, 'other');
    const own = await issueCertificate({ dataDir }, { commonName: 'bmsc.example', usage: 'server' });
    return {
      own,
      tlsCert: save('cert.pem', own.cert),
      tlsKey: save('key.pem', own.key),
      ca: join(dataDir, 'tls/ca.pem'),
    };
  }

  it('replace the generated ones', async () => {
    const { own, tlsCert, tlsKey, ca } = await supplied();
    expect(await loadTls(settings({ tlsCert, tlsKey }))).toMatchObject({ server: own, caPath: tlsCert });
    expect(await loadTls(settings({ tlsClientCert: tlsCert, tlsClientKey: tlsKey, tlsTrust: ca }))).toMatchObject({
      client: own,
      caPath: join(folder, 'tls/ca.pem'),
      trust: expect.arrayContaining([readFileSync(ca, 'utf8')]),
    });
  });

  it('are read as UTF-16 with CRLF, and with the chain in the wrong order', async () => {
    const { own, tlsCert, tlsKey, ca } = await supplied();
    const issuer = readFileSync(ca, 'utf8');
    writeFileSync(tlsCert, `\ufeff${issuer}${own.cert}`.replaceAll('\n', '\r\n'), 'utf16le');
    expect(await loadTls(settings({ tlsCert, tlsKey, tlsTrust: ca }))).toMatchObject({
      server: { cert: own.cert + issuer },
      caPath: ca,
    });
  });

  it('are refused with the cause', async () => {
    const { own, tlsCert, tlsKey } = await supplied();
    const refuses = (flags: object, cause: RegExp) =>
      expect(loadTls(settings({ tlsCert, tlsKey, ...flags }))).rejects.toThrow(cause);
    await refuses({ tlsCert: join(folder, 'absent') }, /^tls-cert .*absent cannot be read/);
    await refuses({ tlsCert: save('der', new X509Certificate(own.cert).raw) }, /holds no PEM certificate/);
    await refuses({ tlsTrust: save('cut', own.cert.slice(0, 200)) }, /^tls-trust .* is damaged/);
    await refuses({ tlsKey: tlsCert }, /^tls-key .* holds no PEM private key/);
    await refuses({ tlsKey: join(folder, 'tls/ca-key.pem') }, /is not the key of the certificate/);
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 1000 * 86_400_000);
    await refuses({}, /^tls-cert .* expired at/);
  });
});
