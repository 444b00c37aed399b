// Files that change faster than they can be sent: they still arrive, and so do the others.
import { randomBytes } from 'node:crypto';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { pushFolder } from '../support/push';

const lab = useLab();
const origin = useOrigin();

it.each([{}, { 'content-encoding': 'gzip' }])(
  'sends a name that is pushed without a pause, each version under a new TOI, and ends with the last: %j',
  async (own) => {
    const { put, tuner } = await pushFolder(lab, { 'x-bmsc': own });
    let version = 0;
    const giveUpMs = Date.now() + 20_000;
    while (tuner.files.length < 3 && Date.now() < giveUpMs) await put('score', `${++version}`);
    expect(tuner.files.length).toBeGreaterThanOrEqual(3);
    await put('score', `${++version}`);
    await eventually(() => expect(tuner.files.at(-1)?.bytes.toString()).toBe(`${version}`));
    const versions = tuner.files.map(({ bytes }) => Number(bytes.toString()));
    expect(versions).toEqual([...new Set(versions)].sort((a, b) => a - b));
    expect(new Set(tuner.files.map(({ toi }) => toi)).size).toBe(versions.length);
  },
);

it('keeps the place of a file that is updated more often than the queue turns over', async () => {
  const { put, tuner } = await pushFolder(lab, { 'max-ingest-bitrate': 800 });
  const clip = (at: number) => put(`clip-${at}`, randomBytes(50_000));
  let clips = 0;
  // Each clip is half a second on air. Six wait at all times, and the scores change with every one that is sent.
  while (clips < 6) await clip(clips++);
  const scores = () => tuner.files.filter(({ location }) => location.endsWith('scores.json'));
  for (let sent = 0; sent < 20 && scores().length < 2; sent++) {
    await put('scores.json', `${sent}`);
    await clip(clips++);
    await tuner.file(`clip-${sent}`);
  }
  const versions = scores().map(({ bytes }) => Number(bytes.toString()));
  expect(versions.length).toBeGreaterThanOrEqual(2);
  // Not the version that first took the place, but one that came while it waited.
  expect(versions[0]).toBeGreaterThan(1);
});

it('sends the files behind one that is new at every check', async () => {
  const restless = origin.serve('/restless', (_, response) => response.end(randomBytes(60_000)));
  const { tuner } = await lab.pullSession(
    [{ 'file-url': restless, 'keep-update-interval': 1 }, { 'file-url': origin.serve('/calm', 'calm') }],
    { 'max-ingest-bitrate': 160 },
  );
  await tuner.file('calm', 1, 20_000);
  await tuner.file('restless', 2);
  expect(new Set(tuner.files.map(({ toi }) => toi)).size).toBe(tuner.files.length);
});
