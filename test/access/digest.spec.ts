// User-based authorization by HTTP Digest (TS 29.116 7.2, RFC 7616), beside the other schemes.
import { hash } from 'node:crypto';
import { makeNonce, NONCE_LIFETIME_MS } from '../../libs/core/http/src/access/digest';
import { spawnProgram } from '../support/cli';
import { queryLab } from '../support/database';
import { Lab, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { addUser, clientOf } from '../support/providers';
import { pushFolder } from '../support/push';
import { scratchFolder } from '../support/scratch';

const lab = useLab();
const scratch = scratchFolder();

type Secrets = { client_id: string; client_secret: string };
const TARGET = '/xmb/v1.0/services?limit=1';
const sha256 = (...parts: string[]) => hash('sha256', parts.join(':'));

async function run(program: string, ...args: string[]) {
  const { code, stdout, stderr } = await spawnProgram(program, args, { env: { PATH: process.env.PATH } }).finished;
  if (code !== 0) throw new Error(`${program} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

async function curl({ client_id, client_secret }: Secrets, ...args: string[]) {
  const options = ['-sS', '--cacert', lab.file.ca!, '-w', '\n%{http_code}', '-u', `${client_id}:${client_secret}`];
  const output = await run('curl', '--digest', ...options, ...args);
  return { status: Number(output.slice(-3)), text: output.slice(0, -4) };
}

async function ask(Authorization?: string, on = lab) {
  const url = new URL(TARGET, on.file.xmb).href;
  const answer = await clientOf(on).request<any>('GET', url, undefined, Authorization ? { Authorization } : {});
  const challenge = `${answer.headers['www-authenticate']}`;
  return { ...answer, nonce: /nonce="(.*?)"/.exec(challenge)?.[1] ?? '', stale: challenge.includes('stale=true') };
}

function header({ client_id, client_secret }: Secrets, nonce: string, count = 1, uri = TARGET) {
  const nc = count.toString(16).padStart(8, '0');
  const response = sha256(sha256(client_id, 'bmsc', client_secret), nonce, nc, 'c', 'auth', sha256('GET', uri));
  return `Digest username="${client_id}", realm="bmsc", nonce="${nonce}", uri="${uri}", algorithm=SHA-256, qop=auth, nc=${nc}, cnonce="c", response="${response}"`;
}

needs('curl').describe('curl --digest', () => {
  it("acts on xMB-C in its user's role", async () => {
    const [control, reader] = [await addUser(lab, 'lab'), await addUser(lab, 'lab', 'read-only')];
    const create = ['--json', '{"service-names": ["By Digest"]}', `${lab.file.xmb}/services`];
    const created = await curl(control.secrets, ...create);
    expect([created.status, JSON.parse(created.text)['service-names']]).toEqual([201, ['By Digest']]);
    expect((await curl(reader.secrets, ...create)).status).toBe(403);
    expect((await curl(reader.secrets, `${lab.file.xmb}/notifications?after=0&limit=1`)).status).toBe(200);
    expect((await curl({ ...control.secrets, client_secret: control.token }, ...create)).status).toBe(401);
  });

  it('pushes a file that arrives', async () => {
    const [{ secrets }, folder] = [await addUser(lab, 'lab', 'ingest-only'), await pushFolder(lab)];
    scratch.write('note', 'by Digest');
    expect((await curl(secrets, '-T', scratch.path('note'), `${folder.url}a%20note.txt`)).status).toBe(201);
    expect((await folder.tuner.file('note.txt')).bytes.toString()).toBe('by Digest');
  });

  it('works for a user of an earlier release once its secret is renewed, and then not with the old secret', async () => {
    const { secrets, userPath } = await addUser(lab, 'lab');
    const services = `${lab.file.xmb}/services`;
    await queryLab(lab, 'UPDATE users SET digest_hash = NULL WHERE client_id = $1', [secrets.client_id]);
    expect(await curl(secrets, services)).toEqual({ status: 401, text: expect.stringContaining('must be renewed') });
    const renewed = await lab.operator.call<any>('POST', `${userPath}/secret`);
    expect((await curl({ ...secrets, client_secret: renewed['client-secret'] }, services)).status).toBe(200);
    expect((await curl(secrets, services)).status).toBe(401);
  });
});

it('takes each count of a nonce once, in any order', async () => {
  const [{ secrets }, { nonce }] = [await addUser(lab, 'lab'), await ask()];
  expect((await ask(header(secrets, nonce, 2))).status).toBe(200);
  const twins = await Promise.all([1, 1, 1].map((count) => ask(header(secrets, nonce, count))));
  expect(twins.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
  const replayed = await ask(header(secrets, nonce, 2));
  expect(replayed).toMatchObject({ status: 401, stale: true });
  expect((await ask(header(secrets, replayed.nonce))).status).toBe(200);
});

it("takes another process's nonce, and calls an expired or forged one stale only if the secret is right", async () => {
  const { secrets } = await addUser(lab, 'lab');
  const [{ key }] = await queryLab(lab, 'SELECT digest_key AS key FROM installation');
  expect((await ask(header(secrets, makeNonce(key, 'a', Date.now())))).status).toBe(200);
  for (const nonce of [makeNonce(key, 'b', Date.now() - NONCE_LIFETIME_MS), makeNonce('other', 'c', Date.now())]) {
    expect(await ask(header(secrets, nonce))).toMatchObject({ status: 401, stale: true });
    expect(await ask(header({ ...secrets, client_secret: 'x' }, nonce))).toMatchObject({ status: 401, stale: false });
  }
});

it('names what is wrong with a header', async () => {
  const [{ secrets }, { nonce }] = [await addUser(lab, 'lab'), await ask()];
  expect((await ask(header(secrets, nonce).replace('SHA-256', 'MD5'))).body).toMatchObject({
    code: 401,
    message: expect.stringContaining('algorithm must be SHA-256'),
  });
  expect((await ask(header(secrets, nonce, 1, '/xmb/v1.0/reports'))).body).toMatchObject({
    code: 400,
    message: expect.stringContaining('is for "/xmb/v1.0/reports"'),
  });
});

it('counts wrong answers as failed sign-ins, also for a user that has just signed in, and still takes right ones', async () => {
  const strict = await new Lab({ BMSC_FAILED_SIGN_INS_PER_MINUTE: '3' }).start();
  try {
    const [{ secrets }, { nonce }] = [await addUser(strict, 'lab'), await ask(undefined, strict)];
    const statuses = [];
    for (const client_secret of [secrets.client_secret, ...'abcde', secrets.client_secret]) {
      statuses.push((await ask(header({ ...secrets, client_secret }, nonce, statuses.length + 1), strict)).status);
    }
    // The rate limiter refuses once it is overdrawn, which takes one more than its burst.
    expect(statuses).toEqual([200, 401, 401, 401, 401, 429, 200]);
  } finally {
    await strict.stop();
  }
});

describe('clients that wait for a challenge still send a token by Basic', () => {
  needs('ffmpeg').it('ffmpeg', async () => {
    const folder = await pushFolder(lab);
    await folder.put('a.txt', 'for ffmpeg');
    const url = folder.url.replace('//', `//anyone:${lab.file.token}@`);
    const copy = '-map 0 -c copy -f data -'.split(' ');
    expect(await run('ffmpeg', '-f', 'data', '-i', `${url}a.txt`, ...copy)).toBe('for ffmpeg');
  });

  needs('wget').it('Wget', async () => {
    const login = ['--user=anyone', `--password=${lab.file.token}`, `--ca-certificate=${lab.file.ca}`];
    expect(await run('wget', '-O-', ...login, `${lab.file.xmb}/reports`)).toBe('[]');
  });
});
