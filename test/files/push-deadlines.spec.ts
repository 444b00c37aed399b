// A push with X-Bmsc-Deadline, as ingest takes it.
import { randomBytes } from 'node:crypto';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { pushFolder, stagedFolder } from '../support/push';

const lab = useLab({ BMSC_PUSH_BACKLOG_SECONDS: '2' });
const origin = useOrigin();
const within = (seconds: string) => ({ 'X-Bmsc-Deadline': seconds });

it.each(['soon', '0', '-3', '1e3', '2,5', '', '99999999'])(
  'refuses the deadline %j, and stores nothing',
  async (given) => {
    const folder = await stagedFolder(lab);
    const { status, text } = await folder.ask('PUT', 'alert', within(given), 'Run.');
    expect([status, JSON.parse(text).detail]).toEqual([
      400,
      expect.stringMatching(/X-Bmsc-Deadline must be a number of seconds/),
    ]);
    expect(await folder.list()).toEqual([]);
  },
);

it('warns at once of a deadline before the start, also for a file that was moved from a temporary name', async () => {
  const folder = await stagedFolder(lab);
  await folder.put('alert.tmp', 'Run.', within('30'));
  await folder.move('alert.tmp', 'alert');
  const [told] = await lab.notified(folder.serviceId, 'file-will-be-late');
  expect(told).toMatchObject({
    'file-url': `${folder.url}alert`,
    reason: expect.stringMatching(/session starts after/),
  });
  expect(Number(told['late-ms']) / 1000).toBeCloseTo(570, -1);
});

it('takes a file with a deadline when the backlog shuts others out', async () => {
  const folder = await pushFolder(lab, { 'max-ingest-bitrate': 100 });
  for (const name of ['a', 'b']) await folder.put(name, randomBytes(300_000));
  expect([await folder.put('c'), await folder.put('alert', 'Run.', within('5'))]).toEqual([429, 201]);
});

it('warns of nothing when the test kit starts a session whose file can be on time', async () => {
  const entry = { 'file-url': origin.serve('/soon', 'Soon.'), 'target-reception-completion-time': nowSeconds() + 30 };
  const { serviceId } = await lab.pullSession([entry]);
  await lab.notified(serviceId, 'file-successfully-sent');
  expect(await lab.notified(serviceId, 'file-will-be-late', 0)).toEqual([]);
});

it('has compressed a small file with a deadline by the time that it answers, so that it waits for no worker', async () => {
  const folder = await stagedFolder(lab, { 'x-bmsc': { 'content-encoding': 'gzip' } });
  await Promise.all(
    Array.from({ length: 8 }, (_, at) => folder.put(`large-${at}`, randomBytes(8_000_000), within('900'))),
  );
  await folder.put('alert', 'Run.', within('900'));
  expect((await lab.xmb.pushedFiles(folder.serviceId, folder.id)).at(-1)).toMatchObject({ 'file-status': 'prepared' });
  await lab.xmb.deleteService(folder.serviceId);
});
