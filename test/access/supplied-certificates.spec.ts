// The operator supplies certificates of its own authority in place of the generated ones.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { useLab } from '../support/lab';
import { namesPresented } from '../support/mutual-tls';
import { needs } from '../support/needs';
import { clientOf } from '../support/providers';
import { scratchFolder } from '../support/scratch';

needs('openssl').describe('with certificates made by openssl', () => {
  const scratch = scratchFolder();
  const text = (name: string) => readFileSync(scratch.path(name), 'utf8');
  const env: Record<string, string> = {};

  beforeAll(() => {
    const signed = '-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE';
    for (const name of ['ca', 'server', 'client', 'origin']) {
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -out ${name}.pem -keyout ${name}.key`;
      execFileSync('openssl', (name === 'ca' ? request : `${request} ${signed}`).split(' '), {
        cwd: scratch.path(),
        stdio: 'pipe',
      });
    }
    const files = {
      CERT: 'server.pem',
      KEY: 'server.key',
      CLIENT_CERT: 'client.pem',
      CLIENT_KEY: 'client.key',
      TRUST: 'ca.pem',
    };
    for (const [setting, name] of Object.entries(files)) env[`BMSC_TLS_${setting}`] = scratch.path(name);
  });
  const lab = useLab(env);

  it("serves xMB-C and xMB-U under the operator's authority alone", async () => {
    const trusting = (ca: string) => clientOf(lab, { ca, token: lab.file.token });
    const xmb = trusting(text('ca.pem'));
    const session = await xmb.createSession((await lab.service()).id, { 'files-session': { 'ingest-mode': 'Push' } });
    await xmb.push(session, 'a.txt', Buffer.from('a'));
    const generated = trusting(readFileSync(join(lab.dataDir, 'tls/ca.pem'), 'utf8'));
    await expect(generated.createService()).rejects.toThrow(/certificate/);
    await expect(generated.push(session, 'a.txt', Buffer.from('a'))).rejects.toThrow(/certificate/);
  });

  it("presents the operator's client certificate when it pulls and notifies", async () => {
    const tls = { cert: text('origin.pem'), key: text('origin.key'), ca: text('ca.pem') };
    expect(await namesPresented(lab, tls)).toEqual({ pull: 'client', notify: 'client' });
  });

  it('registers the leaf of a chain, not its authority', async () => {
    const certificate = text('ca.pem') + text('origin.pem');
    expect(await lab.operator.call('POST', '/providers/lab/certificates', { certificate })).toMatchObject({
      subject: 'CN=origin',
    });
    const statusOf = async (name: string) =>
      (await clientOf(lab, { cert: text(`${name}.pem`), key: text(`${name}.key`) }).request('GET', '/services')).status;
    expect([await statusOf('origin'), await statusOf('client')]).toEqual([200, 401]);
  });
});
