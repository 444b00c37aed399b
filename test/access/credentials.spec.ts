// Both modes of authorization (TS 26.348 5.2.3), as a provider meets them with curl and openssl.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { runCli } from '../support/cli';
import { queryLab } from '../support/database';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';
import { addUser, clientOf, controlUrl, enrol, refusal } from '../support/providers';
import { scratchFolder } from '../support/scratch';

const LIFETIME_SECONDS = 1234;
const lab = useLab({ BMSC_TOKEN_LIFETIME_SECONDS: `${LIFETIME_SECONDS}` });
const scratch = scratchFolder();

const run = async (program: string, ...args: string[]) => (await promisify(execFile)(program, args)).stdout;
async function curl(...args: string[]) {
  const output = await run('curl', '-sS', '--noproxy', '*', '--cacert', lab.file.ca, '-w', '\n%{http_code}', ...args);
  return { status: Number(output.slice(-3)), body: output.length > 4 && JSON.parse(output.slice(0, -4)) };
}
const statusWith = async (token: string) => (await clientOf(lab, { token }).request('GET', '/services')).status;
const basic = (user: string, password: string) => ({ Authorization: `Basic ${btoa(`${user}:${password}`)}` });
const post = (path: string, form: string | Record<string, string>, headers = {}) =>
  clientOf(lab).request<any>(
    'POST',
    controlUrl(lab, `/oauth2/${path}`),
    Buffer.from(`${new URLSearchParams(form)}`),
    headers,
  );
const GRANT = 'grant_type=client_credentials';

describe('access tokens', () => {
  needs('curl').it('are given for credentials by Basic or in the form', async () => {
    const { client_id: id, client_secret: secret } = (await enrol(lab)).secrets;
    for (const credentials of [
      ['-u', `${id}:${secret}`],
      ['-d', `client_id=${id}&client_secret=${secret}`],
    ]) {
      const { body } = await curl('-d', GRANT, ...credentials, controlUrl(lab, '/oauth2/token'));
      expect(body).toMatchObject({ token_type: 'Bearer', expires_in: LIFETIME_SECONDS, scope: 'control' });
      expect(await curl('--oauth2-bearer', body.access_token, `${lab.file.xmb}/services`)).toEqual({
        status: 200,
        body: [],
      });
    }
  });

  it('are never cached, last as long as the setting says, and are stored only as hashes, like secrets', async () => {
    const { secrets } = await enrol(lab);
    const fromMs = Date.now();
    const { headers, body } = await post('token', GRANT, basic(secrets.client_id, secrets.client_secret));
    expect(headers).toMatchObject({ 'cache-control': 'no-store', pragma: 'no-cache' });
    const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
    const [row] = await queryLab(lab, 'SELECT expires_ms FROM tokens WHERE hash = $1', [sha256(body.access_token)]);
    expect(row.expires_ms - LIFETIME_SECONDS * 1000).toBeGreaterThanOrEqual(fromMs);
    expect(row.expires_ms - LIFETIME_SECONDS * 1000).toBeLessThanOrEqual(Date.now());
    const [{ dump }] = await queryLab(lab, "SELECT schema_to_xml('public', true, false, '')::text AS dump");
    for (const secret of [secrets.client_secret, body.access_token, lab.file.token, lab.file.operatorToken]) {
      expect([dump.includes(sha256(secret)), dump.includes(secret)]).toEqual([true, false]);
    }
  });

  it('are refused in the words of RFC 6749 5.2', async () => {
    const { client_id: id, client_secret: secret } = (await enrol(lab)).secrets;
    const cases: [string, object, number, string][] = [
      [GRANT, {}, 401, 'invalid_client'],
      [GRANT, basic(id, 'wrong'), 401, 'invalid_client'],
      [GRANT, basic('%00%', secret), 401, 'invalid_client'],
      [`${GRANT}&client_id=${id}`, {}, 401, 'invalid_client'],
      ['', basic(id, secret), 400, 'invalid_request'],
      [`${GRANT}&${GRANT}`, basic(id, secret), 400, 'invalid_request'],
      [`${GRANT}&client_secret=${secret}`, basic(id, secret), 400, 'invalid_request'],
      ['grant_type=password', basic(id, secret), 400, 'unsupported_grant_type'],
    ];
    for (const [form, credentials, status, error] of cases) {
      const answer = await post('token', form, credentials);
      expect([form, answer.status, answer.body]).toEqual([
        form,
        status,
        { error, error_description: expect.any(String) },
      ]);
      expect('www-authenticate' in answer.headers).toBe(status === 401);
    }
  });

  it('are revoked by their client or their holder, and by nobody else', async () => {
    const [{ token, secrets }, other] = [await enrol(lab), await enrol(lab)];
    const giveUp = (own: string) => post('revoke', { token: own }, { Authorization: `Bearer ${own}` });
    expect((await post('revoke', { token })).status).toBe(401);
    expect((await post('revoke', { token, ...other.secrets })).body.error).toBe('invalid_grant');
    expect((await giveUp(lab.file.operatorToken)).body.error).toBe('invalid_grant');
    expect(await statusWith(token)).toBe(200);
    for (const hint of ['access_token', 'refresh_token']) {
      expect((await post('revoke', { token, token_type_hint: hint, ...secrets })).status).toBe(200);
      expect(await statusWith(token)).toBe(401);
    }
    expect([(await giveUp(other.token)).status, await statusWith(other.token)]).toEqual([200, 401]);
  });

  it("follow the operator's changes to their user at once", async () => {
    const { name, userPath, token, xmb } = await enrol(lab);
    await lab.operator.call('PATCH', userPath, { role: 'Read Only' });
    expect(await refusal(xmb.createService())).toBe('403 This needs the role control; yours is read-only.');
    for (const [method, path] of [
      ['DELETE', '/tokens'],
      ['DELETE', ''],
      ['POST', '/secret'],
    ]) {
      const user = await addUser(lab, name);
      await lab.operator.call(method, user.userPath + path);
      const again = await post('token', { grant_type: 'client_credentials', ...user.secrets });
      expect([await statusWith(user.token), again.status]).toEqual([401, path === '/tokens' ? 200 : 401]);
    }
    expect(await statusWith(token)).toBe(200);
  });
});

needs('curl', 'openssl').describe('bmsc provider', () => {
  const provider = (...args: string[]) => runCli(['provider', ...args, '--data-dir', lab.dataDir]);
  async function json(...args: string[]) {
    const { code, stdout, stderr } = await provider(...args, '--json');
    expect([code, stderr]).toEqual([0, '']);
    return JSON.parse(stdout);
  }

  it('adds a working provider in one step, changes it, and removes it', async () => {
    const added = await json('add', 'acme', '--hosts', 'a.example, *.b.example', '--max-services', '0', '--allow-http');
    const credentials = ['-u', `${added.user['client-id']}:${added.user['client-secret']}`];
    const { access_token: token } = (await curl(...credentials, '-d', GRANT, added['token-url'])).body;
    const create = () => curl('--oauth2-bearer', token, '-X', 'POST', `${added.xmb}/services`);
    expect((await create()).status).toBe(403);
    const { entitlement } = await json('set', 'acme', '--max-services', 'none', '--not-after', '2100-01-01T00:00:00Z');
    expect(entitlement).toEqual({ hosts: ['a.example', '*.b.example'], 'allow-http': true, 'not-after': 4102444800 });
    expect((await create()).status).toBe(201);
    await json('user', 'add', 'acme', 'encoder', '--role', 'ingest-only');
    expect(await provider('user', 'remove', 'acme', '..')).toMatchObject({
      code: 2,
      stderr: 'bmsc: ".." is not a name.\n',
    });
    expect(await provider('set', 'acme', '--max-services', 'x')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('whole number'),
    });
    expect((await provider('show', 'acme')).stdout).toMatch(/- name: encoder\n +role: ingest-only\n/);
    expect((await provider('remove', 'acme')).code).toBe(0);
    expect(await provider('show', 'acme')).toMatchObject({ code: 1, stderr: 'bmsc: There is no provider "acme".\n' });
  });

  it('registers a certificate from openssl, which opens xMB-C and xMB-U until it is removed', async () => {
    const { name } = await enrol(lab);
    const [cert, key] = [scratch.path('own.pem'), scratch.path('own.key')];
    await run(
      'openssl',
      'req',
      '-x509',
      '-newkey',
      'rsa:2048',
      '-nodes',
      '-subj',
      '/O=Acme/CN=acme.example',
      '-out',
      cert,
      '-keyout',
      key,
    );
    const withCertificate = (...args: string[]) => curl('--cert', cert, '--key', key, ...args);
    const services = `${lab.file.xmb}/services`;
    expect((await withCertificate(services)).body.detail).toBe('The client certificate is not registered.');

    const asNotepadSavesIt = Buffer.from(`\ufeff${readFileSync(cert, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le');
    const added = await json('certificate', 'add', name, scratch.write('saved.pem', asNotepadSavesIt));
    expect(added).toMatchObject({ subject: 'O=Acme, CN=acme.example', role: 'control' });
    await run('openssl', 'x509', '-in', cert, '-outform', 'der', '-out', scratch.path('own.der'));
    expect((await provider('certificate', 'add', 'lab', scratch.path('own.der'))).stderr).toContain(
      'already registered',
    );

    const { id } = (await withCertificate('-X', 'POST', services)).body;
    const session = await withCertificate(
      '-d',
      '{"files-session": {"ingest-mode": "Push"}}',
      `${services}/${id}/sessions`,
    );
    const push = async () => (await withCertificate('-T', cert, session.body['files-session']['push-url'])).status;
    expect(await push()).toBe(201);

    const fingerprint = (await run('openssl', 'x509', '-in', cert, '-noout', '-fingerprint', '-sha256'))
      .split('=')[1]
      .trim();
    expect((await provider('certificate', 'remove', name, fingerprint)).code).toBe(0);
    expect([await push(), (await withCertificate(services)).status]).toEqual([401, 401]);
  });

  it('issues a certificate into a private file, and overwrites none', async () => {
    const { name, path } = await enrol(lab);
    const out = scratch.path('issued.pem');
    await json('certificate', 'add', name, '--role', 'read-only', '--out', out);
    expect(statSync(out).mode & 0o777).toBe(0o600);
    expect(await run('openssl', 'verify', '-CAfile', lab.file.ca, '-purpose', 'sslclient', out)).toContain('OK');
    expect((await curl('--cert', out, `${lab.file.xmb}/services`)).status).toBe(200);
    expect((await provider('certificate', 'add', name, '--out', out)).code).toBe(1);
    expect(await lab.operator.call('GET', `${path}/certificates`)).toHaveLength(1);
  });
});
