// An operator reads the log: it tells of sessions and files under their ids, keeps secrets, and obeys no user's text.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectToLab, readLabFile } from '@bmsc/xmb-client';
import { BMSC, spawnProgram } from '../support/cli';
import { queryLab } from '../support/database';
import { cleanEnv, Lab, nowSeconds } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { addUser, clientOf, controlUrl } from '../support/providers';
import { ask } from '../support/repair';

const secret = () => randomBytes(12).toString('hex');
const lab = new Lab({ BMSC_LOG_LEVEL: 'debug', BMSC_LAB_TOKEN: secret() });
const origin = useOrigin();

beforeAll(() => lab.start());
afterAll(() => lab.stop());

async function logged(pattern: string) {
  const [line] = await lab.process.waitFor(new RegExp(`^.*${pattern}.*(?=\n)`, 'm'));
  return JSON.parse(line);
}

it.each([
  ['a well-formed one', 'order-66.a', /^order-66\.a$/],
  ['its own for one with spaces', 'two words', /^[\da-f-]{36}$/],
  ['its own for a long one', 'x'.repeat(129), /^[\da-f-]{36}$/],
  ['its own for none', undefined, /^[\da-f-]{36}$/],
])('answers and logs under a request id: %s', async (_, given, expected) => {
  const { headers } = await ask(`${lab.file.unicast}/announcement`, given ? { 'X-Request-Id': given } : {});
  expect(headers['x-request-id']).toMatch(expected);
  expect(await logged(headers['x-request-id'])).toMatchObject({ role: 'unicast', route: '/announcement' });
});

it("tells a session's life and a file's, with the request behind each step that had one", async () => {
  const { id: serviceId } = await lab.service();
  const call = (id: string, method: string, path: string, body?: any) =>
    lab.xmb.call<any>(method, path, body, { 'X-Request-Id': id });
  const properties = { 'session-start': nowSeconds(), 'files-session': { 'ingest-mode': 'Push' } };
  const session = await call('make', 'POST', `/services/${serviceId}/sessions`, properties);
  await call('upload', 'PUT', `${session['files-session']['push-url']}a.txt`, Buffer.from('hello'));
  await lab.notified(serviceId, 'file-successfully-sent');
  await call('remove', 'DELETE', `/services/${serviceId}/sessions/${session.id}`);
  const steps = {
    'Session created': { level: 'info', requestId: 'make', serviceId, provider: 'lab', type: 'Files' },
    'Session Active': { level: 'info', msg: 'session-state-change' },
    'Object taken in': { level: 'debug', requestId: 'upload', file: 'a.txt', bytes: 5 },
    'file-download-started': { level: 'debug' },
    'file-successfully-sent': { level: 'info', fileUrl: expect.stringMatching(/\/a\.txt$/) },
    'Session Terminated': { level: 'info', requestId: 'remove' },
    'Session deleted': { level: 'info', requestId: 'remove' },
  };
  for (const [step, fields] of Object.entries(steps)) {
    expect(await logged(`"${step}"`)).toMatchObject({ sessionId: session['session-res-id'], ...fields });
  }
  expect(await logged('"file-successfully-sent"')).not.toHaveProperty('requestId');
});

it('names the request in the answer 500, and shows no secret in the whole log', async () => {
  const [password, signature, hookKey, inQuery, wrongToken] = Array.from({ length: 5 }, secret);
  const user = await addUser(lab, 'lab');
  const certificate = await lab.operator.call<any>('POST', '/providers/lab/certificates');
  const link = await lab.operator.call<any>('POST', '/console-links');
  await clientOf(lab).request('GET', link.url);
  await clientOf(lab, { token: wrongToken }).request('GET', `/services?access_token=${user.token}`);
  await clientOf(lab).request('POST', controlUrl(lab, '/oauth2/revoke'), { token: user.token, ...user.secrets });

  const signed = (path: string) => `${origin.url}${path}?Expires=1&Signature=${signature}`;
  origin.serve(`/a.bin?Expires=1&Signature=${signature}`, 'content');
  const { id } = await lab.service({ 'push-notification-url': `${origin.url}/hook?key=${hookKey}` });
  const withUser = signed('/absent').replace('://', `://user:${password}@`);
  await lab.pullSession([signed('/a.bin'), withUser], {}, { serviceId: id });
  await logged('a.bin.*file-successfully-sent');
  await logged('absent.*file-fetch-error');
  await logged('Notification push failed');
  await ask(`${lab.file.unicast}/repair?fileURI=${signed('/a.bin')}`);

  // PostgreSQL's error quotes the refused row, and TypeORM's adds the query's parameters.
  await queryLab(lab, 'ALTER TABLE services ADD CONSTRAINT broken CHECK (false) NOT VALID');
  const failed = await lab.xmb.request<any>('POST', '/services', { 'service-names': [inQuery] });
  const requestId = failed.headers['x-request-id'] as string;
  expect([failed.status, failed.body.detail]).toEqual([500, expect.stringContaining(requestId)]);
  expect(await logged(`"error".*${requestId}`)).toMatchObject({
    msg: 'POST /xmb/v1.0/services failed',
    err: { code: '23514', message: expect.stringContaining('"broken"'), stack: expect.stringContaining('    at ') },
  });
  await queryLab(lab, 'ALTER TABLE services DROP CONSTRAINT broken');

  await lab.tidy();
  const { stderr } = await lab.process.stop();
  const stored = (name: string) => readFileSync(join(lab.dataDir, name), 'utf8');
  const secrets = {
    ...{ password, signature, hookKey, inQuery, wrongToken },
    labToken: lab.file.token,
    operatorToken: lab.file.operatorToken,
    accessToken: user.token,
    clientSecret: user.secrets.client_secret,
    signInLink: /\w{32,}/.exec(link.url)![0],
    clientKey: certificate.key.split('\n')[2],
    authorityKey: stored('tls/ca-key.pem').split('\n')[2],
    databasePassword: stored('postgres/password').trim(),
  };
  expect(Object.entries(secrets).filter(([, value]) => stderr.includes(value))).toEqual([]);
  for (const line of stderr.trimEnd().split('\n')) {
    expect(JSON.parse(line)).toMatchObject({ level: expect.any(String), time: expect.any(Number) });
  }
});

needs('python3').it("is readable on a terminal, where a user's text stays on its line", async () => {
  await lab.process.stop();
  const onTerminal = `
import os, pty, sys
near, far = pty.openpty()
if os.fork():
    os.dup2(far, 2)
    os.execv(sys.argv[1], sys.argv[1:])
os.close(far)
try:
    while True: os.write(2, os.read(near, 4096))
except OSError: pass`;
  const ports = ['--api-port', '0', '--ingest-port', '0', '--role', 'api,ingest'];
  const serve = [process.execPath, BMSC, 'serve', '--data-dir', lab.dataDir, ...ports];
  const run = spawnProgram('python3', ['-c', onTerminal, ...serve], { env: { ...cleanEnv(), ...lab.env } });
  try {
    await run.waitFor(/bmsc is ready/);
    const { xmb } = await connectToLab(await readLabFile(lab.dataDir));
    const { id } = await xmb.createService();
    const session = await xmb.createSession(id, { 'files-session': { 'ingest-mode': 'Push' } });
    await xmb.push(session, 'a\u202etxt\u2028.exe', Buffer.from('x'));
    await run.waitFor(/^\d\d:\d\d:\d\d info {2}Session created requestId="[\w-]+" serviceId=\d+ sessionId=\d+ /m);
    await run.waitFor(/debug Object taken in .* file="a\\u202etxt\\u2028\.exe"/);
  } finally {
    expect((await run.stop()).stderr).not.toMatch(/^\{|[^\x20-\x7e\r\n]/m);
  }
});
