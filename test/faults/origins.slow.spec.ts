// Origins and notification endpoints that trickle or hang, and a provider who has very many of them.
import { channelOn } from '../support/channel-origin';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { trickle, useOrigin } from '../support/origin';
import { enrol } from '../support/providers';

const origin = useOrigin();
const reasonsOf = async (lab: Lab, serviceId: number, name: string, count: number) =>
  (await lab.notified(serviceId, name, count)).map(({ reason }) => reason);

describe('what trickles is given up', () => {
  const lab = useLab({ BMSC_FETCH_TIMEOUT_SECONDS: '2' });
  const slow = (part: 'headers' | 'body') => origin.serve(`/${part}`, (_, response) => trickle(response, part));

  it('as a file or a file delivery manifest, while a slow file that keeps coming is not', async () => {
    const steady = origin.serve('/steady', async (_, response) => {
      for (let piece = 0; piece < 25; piece++) {
        response.write(Buffer.alloc(2000));
        await new Promise((later) => setTimeout(later, 200));
      }
      response.end();
    });
    const files = await lab.pullSession([slow('headers'), slow('body'), steady]);
    const listed = await lab.session({ 'files-session': { 'file-delivery-manifest-url': slow('body') } });
    const tooSlow = expect.stringContaining('less than 1000 bytes a second came');
    expect((await files.tuner.file('steady')).bytes).toHaveLength(50_000);
    expect((await reasonsOf(lab, files.serviceId, 'file-fetch-error', 2)).sort()).toEqual([
      tooSlow,
      'The fetch failed: the headers took more than 2 s.',
    ]);
    expect(await reasonsOf(lab, listed.serviceId, 'file-fetch-error', 1)).toEqual([tooSlow]);
  });

  it('as a segment or an initialization segment, and the next ones are sent', async () => {
    const channel = channelOn(origin, 'dash');
    const ended = new Set<string>();
    channel.fault = (file, response) =>
      ['init.mp4', 'seg-100.m4s'].includes(file) &&
      !ended.has(file) &&
      trickle(
        response.on('close', () => ended.add(file)),
        'body',
      );
    const session = await liveSession(lab, channel.application);
    await eventually(() => ended.size === 2);
    await session.tuner.file('init.mp4');
    await session.tuner.file(channel.next());
  });

  it.each(['headers', 'body'] as const)('as the %s of the answer to a notification', async (part) => {
    let [asked, ended] = [0, 0];
    const hook = origin.serve(`/hook-${part}`, (_, response) =>
      asked++ > 0
        ? response.end()
        : trickle(
            response.on('close', () => ended++),
            part,
          ),
    );
    const { id: serviceId } = await lab.service({ 'push-notification-url': hook });
    await lab.pushSession({}, { serviceId });
    await eventually(() => ended === 1 && asked > 1);
    const [first, second] = origin.requestsTo(`/hook-${part}`).map(({ body }) => JSON.parse(body).id);
    // The status is the whole answer.
    expect(second === first).toBe(part === 'headers');
  });
});

describe("another provider's work goes on", () => {
  const lab = useLab({ BMSC_FETCH_TIMEOUT_SECONDS: '600' });
  const greedy = async () => (await enrol(lab, { hosts: ['127.0.0.1'], 'allow-http': true })).xmb;

  it('beside 10,000 files on a hanging origin, and 16 more sessions like it', async () => {
    let hanging = 0;
    const folder = origin.serve('/hanging/', () => hanging++);
    const xmb = await greedy();
    const service = await xmb.createService({});
    for (const count of [10_000, ...Array(16).fill(8)]) {
      const list = Array.from({ length: count }, (_, at) => ({ 'file-url': `${folder}${at}` }));
      await xmb.createSession(service.id, {
        'session-start': nowSeconds() + 900,
        'files-session': { 'file-list': list },
      });
    }
    await eventually(() => hanging >= 64);
    const { tuner } = await lab.pullSession([origin.serve('/prompt', 'prompt')]);
    await tuner.file('prompt');
    expect(hanging).toBe(64);
    await xmb.deleteService(service.id);
  });

  it('beside more hanging endpoints than there are slots', async () => {
    let [open, most] = [0, 0];
    const silent = origin.serve('/silent', (_, response) => {
      most = Math.max(most, ++open);
      response.on('close', () => open--);
    });
    const xmb = await greedy();
    const announced: any = {
      'session-start': nowSeconds() + 900,
      'max-ingest-bitrate': 1,
      'files-session': { 'ingest-mode': 'Push' },
    };
    for (let count = 0; count < 130; count++) {
      const { id } = await xmb.createService({ 'push-notification-url': silent });
      await xmb.createSession(id, announced);
    }
    await eventually(() => most >= 64);

    const { id: serviceId } = await lab.service({ 'push-notification-url': origin.serve('/heard', 'ok') });
    await lab.pushSession({}, { serviceId });
    await eventually(() => origin.requestsTo('/heard').length > 0);
    // A connection that was given up may be seen to close just after its successor has come.
    expect(most).toBeLessThan(100);
  });
});
