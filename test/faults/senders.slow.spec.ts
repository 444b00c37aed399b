// Two of each role on one database and spool, and what becomes of a sender's bearers when it goes.
import { parseEndpoint } from '@bmsc/udp';
import { Client } from 'pg';
import { useCluster } from '../support/cluster';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { registerApp, useClients } from '../support/mbms-client';
import { scrape } from '../support/metrics';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { freePort } from '../support/stack';
import { SESSION, useWitnesses } from '../support/witness';

const FILE_BYTES = 1200 * 1456;

needs('redis-server').describe('several senders', () => {
  const cluster = useCluster();
  const { lab } = cluster;
  const witnessOf = useWitnesses();
  const origin = useOrigin();
  const startClient = useClients();

  it.each([
    ['is killed', 'SIGKILL', 10_000],
    ['freezes, and thaws later', 'SIGSTOP', 10_000],
    ['gets SIGTERM', 'SIGTERM', 5000],
  ] as const)('share the bearers, and one goes on where the other was when that %s', async (_, signal, silenceMs) => {
    const [first] = await Promise.all(['sender', 'sender', 'ingest'].map((role) => cluster.startRole(role)));
    const sessions = [];
    for (let seed = 0; seed < 4; seed++) {
      const session = await lab.pushSession(SESSION);
      sessions.push({ ...session, witness: await witnessOf(session), bytes: seededBytes(FILE_BYTES, seed) });
    }
    await Promise.all(sessions.map(({ push, bytes }) => push('film.bin', bytes)));
    const witnesses = sessions.map(({ witness }) => witness);
    await Promise.all(witnesses.map((witness) => witness.more(500)));

    first.child.kill(signal);
    await eventually(() => witnesses.filter(({ sources }) => sources.length > 1).length === 2);
    first.child.kill('SIGCONT');

    for (const { tuner, bytes, witness, serviceId } of sessions) {
      expect(md5((await tuner.file('film.bin')).bytes)).toBe(md5(bytes));
      expect(await lab.notified(serviceId, 'file-successfully-sent')).toHaveLength(1);
      expect(witness).toMatchObject({ offences: [], closed: false });
      expect(witness.repeats).toBeLessThan(300);
      expect(witness.longestSilenceMs).toBeLessThan(silenceMs);
    }
    expect(witnesses.map(({ sources }) => sources.length).sort()).toEqual([1, 1, 2, 2]);
    if (signal === 'SIGTERM') expect(await first.finished).toMatchObject({ code: 0 });
  });

  it('resume the file that a carousel was at, in a later cycle', async () => {
    const [first] = await Promise.all(['sender', 'ingest'].map((role) => cluster.startRole(role)));
    const session = await lab.pushSession({ ...SESSION, 'files-session': { 'carousel-mode': 'back-to-back' } });
    await session.push('long.bin', seededBytes(700 * 1456));
    await session.push('short.bin', seededBytes(200 * 1456));
    const [witness] = await Promise.all([witnessOf(session), cluster.startRole('sender')]);
    const { packets, passes } = session.tuner;
    await eventually(() => passes().length === 3);
    await witness.more(300);

    await first.stop('SIGTERM');
    await eventually(() => witness.sources.length === 2);
    await witness.more(20);
    expect(passes()).toHaveLength(3);
    expect(packets.findLast(({ toi }) => toi !== 0)?.toi).toBe(passes()[0].toi);
  });

  it('give receivers their lead for a session that began while none was there to announce it', async () => {
    const leadMs = 5000;
    const app = await registerApp(await startClient({ sach: parseEndpoint(lab.file.sach) }));
    const { id, 'service-id': serviceId } = await lab.service();
    const { tuner } = await lab.pullSession([origin.serve('/flash.txt', 'news')], {}, { serviceId: id });
    const announcedMs = Date.now();
    await cluster.startRole('ingest');
    await eventually(() => Date.now() > announcedMs + leadMs);

    const startedMs = Date.now();
    await cluster.startRole('sender', { BMSC_ANNOUNCEMENT_LEAD_MS: String(leadMs) });
    await app.listed(serviceId);
    await app.api.startFdCapture({ serviceId });
    expect(await app.heard('fileAvailable')).toHaveLength(1);
    expect((await tuner.file('flash.txt')).atMs).toBeGreaterThanOrEqual(startedMs + leadMs);
  });

  it("are not held up by one that freezes with a session's lock", async () => {
    const [frozen] = await Promise.all(['sender', 'ingest'].map((role) => cluster.startRole(role)));
    const session = await lab.pushSession(SESSION);
    await session.push('before.txt', 'before');
    await lab.notified(session.serviceId, 'file-successfully-sent');
    await cluster.startRole('sender');
    const database = new Client(lab.env.DATABASE_URL);
    await database.connect();
    // The sender notes an airing under the session's lock, so it stops there with the lock in hand.
    await database.query('BEGIN; LOCK aired_objects IN SHARE MODE');
    await session.push('during.txt', 'during');
    await eventually(async () => {
      await database.query('SELECT pg_stat_clear_snapshot()');
      const waiting = "wait_event_type = 'Lock' AND query LIKE '%INSERT INTO aired_objects%'";
      return (await database.query(`SELECT FROM pg_stat_activity WHERE ${waiting}`)).rowCount;
    });
    frozen.child.kill('SIGSTOP');
    await database.end();

    await session.push('after.txt', 'after');
    expect(String((await session.tuner.file('after.txt')).bytes)).toBe('after');
    frozen.child.kill('SIGCONT');
    await frozen.waitFor(/A pass failed/);
    expect(await frozen.stop()).toMatchObject({ code: 0 });
  });

  it('beside two of every other role fetch, send and notify each file once', async () => {
    const own = async () => ({
      BMSC_API_PORT: String(await freePort()),
      BMSC_INGEST_PORT: '0',
      BMSC_UNICAST_PORT: '0',
      BMSC_HEALTH_PORT: '0',
    });
    const nodes = [
      await cluster.startRole('ingest,sender,unicast', { BMSC_HEALTH_PORT: '0' }),
      await cluster.startRole('api,ingest,sender,unicast', await own()),
    ];
    const hook = origin.serve('/hook', (_, response) => response.end());
    const service = await lab.service({ 'push-notification-url': hook });
    const names = Array.from({ length: 40 }, (_, index) => `/once-${index}.txt`);
    const urls = names.map((name) => origin.serve(name, name));
    const halves = [urls.slice(0, 20), urls.slice(20)];
    const sessions = [];
    for (const half of halves) sessions.push(await lab.pullSession(half, SESSION, { serviceId: service.id }));

    expect(await lab.notified(service.id, 'file-successfully-sent', 40)).toHaveLength(40);
    await eventually(() => expect(sessions.flatMap(({ tuner }) => tuner.files)).toHaveLength(40));
    expect(names.map((name) => origin.requestsTo(name).length)).toEqual(names.map(() => 1));
    await eventually(async () => {
      const pushed = origin.requestsTo('/hook').map(({ body }) => JSON.parse(body).id);
      expect(pushed).toEqual((await lab.xmb.notifications(service.id)).map(({ id }) => id));
    });
    for (const node of nodes) {
      const { values } = await scrape((await node.waitFor(/Health +(\S+)/))[1]);
      expect(values['bmsc_events_total{event="file-successfully-sent"}']).toBe(20);
    }
  });
});
