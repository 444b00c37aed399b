// A deadline on a push, as the typed client, a scenario and `bmsc broadcast` give it.
import { randomBytes } from 'node:crypto';
import { spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { scratchFolder } from '../support/scratch';
import { freePort } from '../support/stack';

const lab = useLab();
const fileOf = scratchFolder().write;

const broadcast = async (...args: string[]) =>
  spawnCli(['broadcast', '--data-dir', lab.dataDir, '--to', `239.255.9.9:${await freePort()}`, ...args]);

it("shows the miss of a typed client's deadline in the file's entry", async () => {
  const session = await lab.pushSession({ 'max-ingest-bitrate': 400 });
  await session.push('slow', randomBytes(50_000), { deadlineSeconds: 0.2, contentType: 'image/png' });
  const [{ 'late-ms': lateMs }] = await lab.notified(session.serviceId, 'file-successfully-sent');
  const [file] = await lab.xmb.pushedFiles(session.serviceId, session.id);
  expect(file['x-bmsc']['late-ms']).toBe(Number(lateMs));
  expect((await session.tuner.file('slow')).contentType).toBe('image/png');
});

it('takes a deadline from a scenario', async () => {
  fileOf('alert.bin', randomBytes(50_000));
  const session = {
    'session-start': 'now',
    'max-ingest-bitrate': 400,
    'files-session': { 'ingest-mode': 'Push' },
    push: [{ file: 'alert.bin', deadline: '200ms' }],
  };
  const scenario = fileOf('alert.yaml', JSON.stringify({ services: { alerts: { sessions: { now: session } } } }));
  expect(await spawnCli(['apply', '--data-dir', lab.dataDir, scenario]).finished).toMatchObject({ code: 0 });
  const [{ id }] = await lab.xmb.services();
  expect(await lab.notified(id, 'file-successfully-sent')).toEqual([
    expect.objectContaining({ 'late-ms': expect.any(String) }),
  ]);
  await lab.xmb.deleteService(id);
});

describe('bmsc broadcast', () => {
  it('succeeds when its deadline is met', async () => {
    const run = await broadcast('--deadline', '30', fileOf('a.txt', 'Hello'));
    expect(await run.finished).toMatchObject({ code: 0, stdout: 'sent a.txt\n' });
  });

  it('warns of a miss, says how late the file was, and fails', async () => {
    const run = await broadcast('--deadline', '0.5', '--rate', '400', fileOf('b.bin', randomBytes(100_000)));
    const { code, stdout, stderr } = await run.finished;
    expect(stdout).toMatch(/^sent b\.bin, \d+ ms late\n$/);
    expect(stderr).toMatch(/\nb\.bin will be \d+ ms late: .+\nbmsc: Of 1 file, 1 was late\.\n$/);
    expect(code).toBe(1);
  });

  it('names the files that will not be sent when its session is stopped, and fails', async () => {
    const run = await broadcast('--rate', '100', fileOf('long.bin', randomBytes(2_000_000)));
    const [serviceId, sessionId] = (await run.waitFor(/Service (\d+), session (\d+)/)).slice(1).map(Number);
    await eventually(async () =>
      expect(await lab.xmb.pushedFiles(serviceId, sessionId, { statuses: ['transmitting'] })).toHaveLength(1),
    );
    await lab.xmb.updateSession(serviceId, sessionId, { 'session-stop': nowSeconds() });
    const { code, stdout, stderr } = await run.finished;
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^not sent long\.bin: .+\n$/)]);
    expect(stderr).toMatch(/Of 1 file, 1 was not sent\.\n$/);
  });

  it('refuses a temporary name, which would wait for ever', async () => {
    const run = await broadcast(fileOf('film.part', 'half'));
    expect(await run.finished).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/film\.part has a temporary name/),
    });
  });
});
