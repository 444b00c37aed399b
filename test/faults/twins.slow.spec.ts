// A role is killed for good, and its twin takes over: live and packet sessions, the announcement, fetches, the clock.
import { parseEndpoint } from '@bmsc/udp';
import { connectToLab } from '@bmsc/xmb-client';
import { channelOn } from '../support/channel-origin';
import { fixedPorts, useCluster } from '../support/cluster';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { nowSeconds } from '../support/lab';
import { checkPlaylistOrder, liveSession } from '../support/live';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { usePackets } from '../support/packets';
import { ask } from '../support/repair';
import { anonymousReport } from '../support/reports';
import { announce, tuneToSach } from '../support/sach';
import { useWitnesses } from '../support/witness';

const TAKEOVER_MS = 10_000;

function onPort(url: string, port: string) {
  return url.replace(/:\d+\//, `:${port}/`);
}

needs('redis-server').describe('the twin', () => {
  const cluster = useCluster();
  const { lab } = cluster;
  const witnessOf = useWitnesses();
  const origin = useOrigin();
  const packets = usePackets(lab);

  function every(ms: number, action: () => unknown) {
    const timer = setInterval(action, ms);
    packets.undo.push(() => clearInterval(timer));
  }

  it('of a killed sender goes on with its DASH, HLS and packet sessions, and reuses no number of the announcement', async () => {
    const announcement = await witnessOf({
      view: { 'x-bmsc': { bearer: { ...parseEndpoint(lab.file.sach), tsi: 0 } } },
    });
    const sach = await tuneToSach(lab);
    const [first] = await Promise.all(['sender', 'ingest'].map((role) => cluster.startRole(role)));
    const live = [];
    for (const format of ['dash', 'hls'] as const) {
      const channel = channelOn(origin, format);
      const session = await liveSession(lab, channel.application);
      live.push({ ...session, channel, witness: await witnessOf(session) });
      await session.tuner.file('seg-100.m4s');
      every(1000, channel.next);
    }
    const { bearer, ports } = await packets.session();
    const relayed: number[] = [];
    await packets.hear(bearer.address, bearer.port, (nth) => relayed.push(Number(nth)));
    const send = packets.socket();
    let sent = 0;
    every(20, () => send(String(++sent), ports[0]));
    await cluster.startRole('sender');
    await sach.service((await announce(lab)).service);
    await eventually(() => relayed.length > 0 && live.every(({ witness }) => witness.packets > 0));

    const killedMs = Date.now();
    await first.stop('SIGKILL');
    const sentUnheard = sent;
    const meanwhile = await announce(lab);
    const resumed = () => relayed.filter((nth) => nth > sentUnheard);
    const witnesses = [announcement, ...live.map(({ witness }) => witness)];
    const moved = [
      ...witnesses.map(
        ({ sources }) =>
          () =>
            sources.length === 2,
      ),
      () => resumed().length > 0,
    ];
    const afterMs = await Promise.all(moved.map((hasMoved) => eventually(hasMoved).then(() => Date.now() - killedMs)));
    expect(Math.max(...afterMs)).toBeLessThan(TAKEOVER_MS);

    await sach.service(meanwhile.service);
    for (const { channel, tuner, manifest } of live) {
      const segment = channel.next();
      expect(String((await tuner.file(segment)).bytes)).toBe(`${segment} of run 1`);
      if (channel.name.endsWith('.m3u8')) await manifest(channel.name, segment);
    }
    expect(checkPlaylistOrder(live[1].tuner)).toBeGreaterThan(0);
    await eventually(() => resumed().length >= 50);
    expect(resumed().map((nth) => nth - resumed()[0])).toEqual(resumed().map((_, at) => at));

    const lastWords = await announce(lab);
    await lab.process.stop('SIGKILL');
    await lab.start();
    await sach.service(lastWords.service);
    await sach.service((await announce(lab)).service);

    const contentOf = new Map(sach.files.map(({ toi, bytes }) => [toi, md5(bytes)]));
    expect(new Set(contentOf.values()).size).toBeGreaterThanOrEqual(4);
    expect(sach.files.filter(({ toi, bytes }) => contentOf.get(toi) !== md5(bytes))).toEqual([]);
    for (const witness of witnesses) {
      expect(witness).toMatchObject({ offences: [], closed: false, sources: { length: 2 } });
    }
  });

  it('of api, ingest and unicast serves their clients, and takes over a fetch, a notification and the clock', async () => {
    const [PULLED, PUSHED] = [1, 2].map((seed) => seededBytes(100_000, seed));
    const ports = await fixedPorts();
    // Both hand out the same URLs, as behind a load balancer.
    const urls = {
      BMSC_INGEST_URL: `https://127.0.0.1:${lab.env.BMSC_INGEST_PORT}`,
      BMSC_UNICAST_URL: `http://127.0.0.1:${lab.env.BMSC_UNICAST_PORT}`,
    };
    const [first, twin] = await Promise.all([
      cluster.startRole('ingest,unicast'),
      cluster.startRole('api,ingest,unicast', { ...ports, ...urls }),
      cluster.startRole('sender'),
    ]);
    const { xmb } = await connectToLab({ ...lab.file, xmb: onPort(lab.file.xmb, ports.BMSC_API_PORT) });
    const { id: serviceId } = await lab.service();
    const pushing = await lab.pushSession({ 'x-bmsc': { 'reception-reporting': { type: 'rack' } } }, { serviceId });
    const pushToTwin = (name: string) =>
      xmb.call('PUT', onPort(pushing.view['files-session']['push-url'], ports.BMSC_INGEST_PORT) + name, PUSHED);
    await pushToTwin('before.bin');
    const { location, bytes } = await pushing.tuner.file('before.bin');
    expect(md5(bytes)).toBe(md5(PUSHED));
    const { repair, 'reception-reporting': reporting } = pushing.view['x-bmsc'];
    const repairUrl = `${repair['service-uris'][0]}?fileURI=${location}&SBN=0;ESI=0-9`;
    const symbols = await ask(repairUrl);
    await lab.notified(serviceId, 'file-successfully-sent');

    let isKilled = false;
    const delivered: string[] = [];
    const hook = origin.serve('/hook', (_, response) => {
      if (!isKilled) return;
      delivered.push(JSON.parse(origin.requestsTo('/hook').at(-1)!.body).id);
      response.end();
    });
    const url = origin.serve('/pulled.bin', (_, response) => {
      response.writeHead(200, { 'Content-Length': PULLED.length });
      if (isKilled) response.end(PULLED);
      else response.write(PULLED.subarray(0, 50_000));
    });
    // The twin is held still, so that the work is sure to be with those that are killed.
    twin.child.kill('SIGSTOP');
    const pulling = await lab.pullSession([url], {}, { serviceId });
    await eventually(() => origin.requestsTo('/pulled.bin').length > 0);
    await lab.xmb.updateService(serviceId, { 'push-notification-url': hook });
    const timed = await lab.pushSession({ 'session-start': nowSeconds() + 600 }, { serviceId });
    await timed.push('timed.txt', 'on time');
    await eventually(() => origin.requestsTo('/hook').length > 0);
    const times = { 'session-start': nowSeconds() + 4, 'session-stop': nowSeconds() + 10 };
    expect(await timed.update(times)).toMatchObject({ 'session-state': 'Session Announced' });
    await Promise.all([lab.process.stop('SIGKILL'), first.stop('SIGKILL')]);
    isKilled = true;
    twin.child.kill('SIGCONT');
    lab.xmb = xmb;

    await pushToTwin('after.bin');
    expect(md5((await pushing.tuner.file('after.bin')).bytes)).toBe(md5(PUSHED));
    expect(await ask(onPort(repairUrl, ports.BMSC_UNICAST_PORT))).toMatchObject({ status: 200, body: symbols.body });
    const report = anonymousReport('after.bin');
    const reportUrl = onPort(reporting['service-uris'][0], ports.BMSC_UNICAST_PORT);
    expect(await ask(reportUrl, {}, 'POST', report)).toMatchObject({ status: 200 });
    expect(await xmb.reports(serviceId)).toMatchObject([{ report }]);

    expect(String((await timed.tuner.file('timed.txt')).bytes)).toBe('on time');
    await eventually(async () => expect(await timed.get()).toMatchObject({ 'session-state': 'Session Terminated' }));
    expect(md5((await pulling.tuner.file('pulled.bin')).bytes)).toBe(md5(PULLED));
    expect(origin.requestsTo('/pulled.bin')).toHaveLength(2);
    expect(await lab.notified(serviceId, 'file-successfully-sent', 4)).toHaveLength(4);
    const interrupted = Number(JSON.parse(origin.requestsTo('/hook')[0].body).id);
    await eventually(async () => {
      expect(delivered).toEqual((await xmb.notifications(serviceId, interrupted - 1)).map(({ id }) => id));
    });
  });
});
