// Updates of a session that meet its files on air.
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { useLab } from '../support/lab';
import { useOrigin } from '../support/origin';

const lab = useLab();
const origin = useOrigin();

it('names the URL that was sent when file-url changes on air', async () => {
  const entry = (url: string) => ({ 'file-url': url, 'file-display-url': 'http://shown.example/a.bin' });
  const [first, absent] = [origin.serve('/first', seededBytes(100_000)), `${origin.url}/absent`];
  const session = await lab.pullSession([entry(first)], { 'max-ingest-bitrate': 200 });
  await lab.notified(session.serviceId, 'file-download-started');
  await session.update({ 'files-session': { 'file-list': [entry(absent)] } });
  const sent = await lab.notified(session.serviceId, 'file-successfully-sent');
  expect(sent.map((information) => information['file-url'])).toEqual([first]);

  const second = origin.serve('/second', 'second');
  await session.update({ 'files-session': { 'file-list': [entry(second)] } });
  const both = await lab.notified(session.serviceId, 'file-successfully-sent', 2);
  expect(both.map((information) => information['file-url'])).toEqual([first, second]);
});

it.each(['5g-mag', '3gpp'])('goes on with a gzip carousel that is changed to identity and %s', async (profile) => {
  const session = await lab.pushSession({
    'max-ingest-bitrate': 200,
    'files-session': { 'carousel-mode': 'back-to-back' },
    'x-bmsc': { 'content-encoding': 'gzip' },
  });
  const text = 'text '.repeat(1000);
  await session.push('a.txt', text);
  await lab.notified(session.serviceId, 'file-successfully-sent');
  await session.update({ 'x-bmsc': { 'content-encoding': 'identity', profile } });
  await eventually(async () => expect(session.tuner.fdts.at(-1)).not.toContain('gzip'));
  expect(String((await session.tuner.file('a.txt', 2)).bytes)).toBe(text);
  expect(await session.statuses()).not.toContain('transmission failed');
});
