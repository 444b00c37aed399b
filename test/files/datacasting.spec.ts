// Listed files with a periodic-update-interval: how they are announced, checked for updates and sent again.
import { CONTENT_TYPES } from '@bmsc/announcement';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { announce, tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const lab = useLab();
const origin = useOrigin();
const startClient = useClients();

/** Several packets long: the one packet of a shorter file is sent twice. */
const padded = (text: string) => text.padEnd(2000);
const datacast = (path: string, seconds: number, more: object = {}) => ({
  'file-url': origin.serve(path, padded('first')),
  'periodic-update-interval': seconds,
  ...more,
});
const listing = (...files: object[]) => ({ 'files-session': { 'ingest-mode': 'Pull', 'file-list': files } });

/** Gives the texts that a client has received of the service. */
async function follow(serviceResId: number) {
  const serviceId = (await lab.xmb.getService(serviceResId))['service-id']!;
  const app = await registerApp(await startClient({ sach: parseEndpoint(lab.file.sach) }));
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  return async () => String(await bytesAt(app.seen('fileAvailable').at(-1).fileLocation)).trim();
}

needs('xmllint', 'shared').it('the schedule has the mode and the interval of the shortest, and no window', async () => {
  const sach = await tuneToSach(lab);
  const plain = { 'file-url': origin.serve('/plain', 'plain') };
  const { service, session, update } = await announce(
    lab,
    {},
    listing(datacast('/a', 300), datacast('/b', 60.5), plain),
  );
  const announced = async (mode: string | undefined) => {
    const heard = await sach.service(service, ({ schedule }) => schedule!.sessions[0].datacasting?.mode === mode);
    const text = String(heard.fragments.find(({ contentType }) => contentType === CONTENT_TYPES.schedule)!.body);
    validate('metadata/Schedule-Description-Main.xsd', text);
    return { ...heard.service.schedule!, text: text.replace(/>\s+</g, '><') };
  };
  const [start, stop] = [session['session-start'], session['session-stop']];
  const time = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');

  const periodic = await announced('scheduled-and-periodic');
  expect(periodic.text).toContain(
    `<start>${time(start)}</start><stop>${time(start + 60)}</stop><reoccurenceStopTime>${time(stop)}</reoccurenceStopTime>`,
  );
  expect(periodic.text).toContain('<r12:recurrenceAndMonitoring mode="true"><r12:interval>PT60S</r12:interval>');
  expect(periodic.files.map(({ deliveries }) => deliveries!.length)).toEqual([0, 0, 1]);

  await update(listing(datacast('/a', 2.5), datacast('/b', 60.5), plain));
  const backToBack = await announced('back-to-back');
  expect(backToBack.text).toContain(`<start>${time(start)}</start><stop>${time(stop)}</stop><index>`);
  expect(backToBack.text).toContain('<r12:recurrenceAndMonitoring mode="false"><r12:interval>PT2.5S</r12:interval>');

  await update(listing(plain));
  await announced(undefined);
  await update(listing(datacast('/a', 300)));
  await announced('scheduled-and-periodic');
  await lab.xmb.deleteSession(service.id, session.id);
  const cancelled = await announced(undefined);
  expect([cancelled.sessions, cancelled.overrides]).toMatchObject([[{ index: +session.id }], [{ index: +session.id }]]);
});

it('a file with a short interval goes back to back with its updates, beside one that is sent once', async () => {
  const once = origin.serve('/once', padded('once'));
  const unchecked = datacast('/unchecked', 0.5, { 'keep-update-interval': 0 });
  const session = await lab.pullSession([datacast('/fast', 0.5), unchecked, once], { 'max-ingest-bitrate': 500 });
  await eventually(() => session.tuner.passes().length > 20);
  const [fast, single] = [await session.tuner.file('fast'), await session.tuner.file('once')];
  const passesOf = (toi: number) => session.tuner.passes().filter((packet) => packet.toi === toi);
  expect(passesOf(single.toi)).toHaveLength(1);
  expect(passesOf(fast.toi).length).toBeGreaterThan(8);
  expect(session.tuner.packets.filter(({ toi, closeObject }) => toi === fast.toi && closeObject)).toEqual([]);

  origin.serve('/fast', padded('second'));
  expect(String((await session.tuner.file('fast', 2)).bytes).trim()).toBe('second');
  expect(origin.requestsTo('/unchecked')).toHaveLength(1);

  await session.update(listing({ 'file-url': `${origin.url}/fast` }));
  await eventually(async () => {
    const { length } = session.tuner.passes();
    const seconds = nowSeconds();
    await eventually(() => nowSeconds() > seconds + 1);
    expect(session.tuner.passes()).toHaveLength(length);
  });
  expect(await session.statuses()).toEqual(['sent']);
});

it('a file with a long interval is sent at each period, and a late client gets it and its update', async () => {
  const session = await lab.pullSession([datacast('/slow', 10)]);
  const startMs = session.view['session-start'] * 1000;
  const { toi } = await session.tuner.file('slow');
  const latest = await follow(session.serviceId);
  await eventually(async () => expect(await latest()).toBe('first'), 15_000);
  await eventually(() => origin.requestsTo('/slow').length === 2);
  origin.serve('/slow', padded('second'));
  await eventually(async () => expect(await latest()).toBe('second'), 15_000);

  const [, ...again] = session.tuner.passes().filter((packet) => packet.toi === toi);
  const seconds = again.map(({ atMs }) => Math.floor((atMs - startMs) / 1000));
  // The second of these races the check that finds the update.
  expect([[10], [10, 20]]).toContainEqual(seconds);
  const [first, second, third] = origin.requestsTo('/slow').map(({ atMs }) => atMs);
  expect([second - first, third - second].map((ms) => Math.floor((ms + 50) / 1000))).toEqual([10, 10]);
  expect(await lab.notified(session.serviceId, 'file-successfully-sent', 2)).toHaveLength(2);
  expect(await lab.notified(session.serviceId, 'no-incoming-data', 0)).toEqual([]);
}, 60_000);
