// Small files that are pushed side by side share a transaction, and each must still get its own answer.
import { useLab } from '../support/lab';
import { enrol, refusal } from '../support/providers';
import { pushFolder, stagedFolder } from '../support/push';

const lab = useLab();
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

it('sends each of 150 files, into folders that they make together', async () => {
  const folder = await pushFolder(lab);
  const names = range(150).map((index) => `d${index % 3}/e${index % 5}/${index}.txt`);
  expect(await Promise.all(names.map((name) => folder.put(name)))).toEqual(names.map(() => 201));
  for (const name of names) expect((await folder.tuner.file(`/${name}`)).bytes.toString()).toBe(name);
  expect(folder.tuner.files).toHaveLength(names.length);
});

it('lets one of many claimants of a name win, and refuses only the others', async () => {
  const folder = await stagedFolder(lab);
  const [once, either, others] = await Promise.all([
    Promise.all(range(20).map((index) => folder.put('once', `${index}`, { 'If-None-Match': '*' }))),
    Promise.all([folder.put('a'), folder.put('a/b')]),
    Promise.all(range(20).map((index) => folder.put(`other-${index}`))),
  ]);
  expect(once.toSorted()).toEqual([201, ...range(19).map(() => 412)]);
  expect((await folder.ask('GET', 'once')).text).toBe(`${once.indexOf(201)}`);
  expect([
    [201, 409],
    [405, 201],
  ]).toContainEqual(either);
  expect(new Set(others)).toEqual(new Set([201]));
});

it('takes as many as the quota has room for', async () => {
  const { xmb } = await enrol(lab, { 'storage-bytes': 2500 });
  const { id } = await xmb.createService();
  const session = await xmb.createSession(id, { 'files-session': { 'ingest-mode': 'Push' } });
  const push = (index: number) => xmb.push(session, `${index}`, Buffer.alloc(100, index));
  const outcomes = await Promise.allSettled(range(40).map(push));
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(25);
  expect(await refusal(push(40))).toMatch(/^507 /);
  expect((await xmb.getSession(id, session.id))['x-bmsc']['pushed-files']).toHaveLength(25);
});

it('shows the latest 1,000 files of each folder, and keeps the mode of one that holds any', async () => {
  const { id } = await lab.service();
  const create = () => lab.xmb.createSession(id, { 'files-session': { 'ingest-mode': 'Push' } });
  const [small, large] = [await create(), await create()];
  for (const session of [small, large]) await lab.xmb.push(session, 'first', 'x');
  for (const round of range(20)) {
    await Promise.all(range(50).map((index) => lab.xmb.push(large, `${round}-${index}`, 'x')));
  }
  await lab.xmb.push(large, 'last', 'x');
  const [few, many] = (await lab.xmb.sessions(id)).map(({ 'x-bmsc': own }) =>
    own['pushed-files']!.map((file) => file['file-url'].split('/').at(-1)),
  );
  expect(few).toEqual(['first']);
  expect([many.length, many[0], many.at(-1)]).toEqual([1000, expect.stringMatching(/^0-/), 'last']);
  const toPull = lab.xmb.updateSession(id, small.id, { 'files-session': { 'ingest-mode': 'Pull' } });
  expect(await refusal(toPull)).toMatch(/^409 .*holds files/);
});
