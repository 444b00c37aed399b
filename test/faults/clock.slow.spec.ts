// The wall clock of every role, and that of PostgreSQL, jumps by hours. The machine's own clock is left alone.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { channelOn } from '../support/channel-origin';
import { useCluster } from '../support/cluster';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { liveSession } from '../support/live';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { tuneToSach } from '../support/sach';
import { scratchFolder } from '../support/scratch';
import { SESSION, useWitnesses } from '../support/witness';

const HOUR_MS = 3_600_000;
const ENDLESS = { ...SESSION, 'session-stop': null };

/** Functions that come before PostgreSQL's own in the search path of each new connection. */
const SHIFTED_DATABASE = `
  CREATE SCHEMA shifted;
  CREATE TABLE shifted.shift AS SELECT interval '0' AS amount;
  CREATE FUNCTION shifted.now() RETURNS timestamptz STABLE RETURN pg_catalog.now() + (TABLE shifted.shift);
  CREATE FUNCTION shifted.clock_timestamp() RETURNS timestamptz RETURN pg_catalog.clock_timestamp() + (TABLE shifted.shift);
  ALTER ROLE CURRENT_USER SET search_path = public, shifted, pg_catalog`;

needs('redis-server').describe('a clock that jumps', () => {
  const shiftFile = scratchFolder().write('shift', '0');
  const cluster = useCluster();
  const { lab } = cluster;
  const witnessOf = useWitnesses();
  const origin = useOrigin();
  lab.env.CLOCK_SHIFT_FILE = shiftFile;
  lab.env.NODE_OPTIONS = `--require ${join(__dirname, '../support/shifted-clock.js')}`;

  async function sql(text: string) {
    const database = new Client(lab.env.DATABASE_URL);
    await database.connect();
    await database.query(text).finally(() => database.end());
  }

  /** The test's receivers keep the true time, so the roles are never behind it: their FDTs would have expired. */
  async function setClocksAhead(hours: number) {
    writeFileSync(`${shiftFile}.new`, String(hours * HOUR_MS));
    await sql(`UPDATE shifted.shift SET amount = interval '${hours} hours'`);
    renameSync(`${shiftFile}.new`, shiftFile);
  }

  const startingAt = (hours: number) => ({
    ...ENDLESS,
    'session-start': Math.floor((Date.now() + hours * HOUR_MS) / 1000),
  });

  beforeAll(() => sql(SHIFTED_DATABASE));

  it('leaves each bearer with its sender and at its rate, and those of a frozen sender still move', async () => {
    await setClocksAhead(3);
    const [first] = await Promise.all(['sender', 'sender', 'ingest'].map((role) => cluster.startRole(role)));
    const sessions = [];
    for (let seed = 0; seed < 2; seed++) {
      const session = await lab.pushSession(startingAt(3));
      sessions.push({ ...session, witness: await witnessOf(session), bytes: seededBytes(2000 * 1456, seed) });
    }
    await Promise.all(sessions.map(({ push, bytes }) => push('film.bin', bytes)));
    const witnesses = sessions.map(({ witness }) => witness);
    const more = (count: number) => Promise.all(witnesses.map((witness) => witness.more(count)));
    await more(100);

    for (const hours of [6, 1, 5]) {
      const [before, startMs] = [witnesses[0].packets, performance.now()];
      await setClocksAhead(hours);
      await more(300);
      const packetsASecond = (1000 * (witnesses[0].packets - before)) / (performance.now() - startMs);
      expect(packetsASecond).toBeGreaterThan(80);
      expect(packetsASecond).toBeLessThan(120);
    }
    expect(witnesses).toMatchObject(witnesses.map(() => ({ sources: [expect.any(Number)], repeats: 0 })));

    // Its leases, in the table and in its pacer, are from before the jump.
    first.child.kill('SIGSTOP');
    await setClocksAhead(0);
    await eventually(() => witnesses.some(({ sources }) => sources.length > 1));
    first.child.kill('SIGCONT');
    for (const { tuner, bytes, witness } of sessions) {
      expect(md5((await tuner.file('film.bin')).bytes)).toBe(md5(bytes));
      expect(witness).toMatchObject({ offences: [], closed: false });
    }
  });

  it('back holds up no retry, update, carousel, push, playlist or announcement', async () => {
    await setClocksAhead(3);
    await cluster.startRole('ingest,sender');
    let status = 503;
    const answer = (body: string) => origin.serve(`/${body}`, (_, response) => response.writeHead(status).end(body));
    const { id: serviceId } = await lab.service({ 'push-notification-url': answer('hook') });
    const updated = { 'file-url': origin.serve('/updated', 'old'), 'keep-update-interval': 1 };
    const pulling = await lab.pullSession([updated, answer('late')], startingAt(3), { serviceId });
    const carousel = { 'carousel-mode': 'scheduled', 'carousel-scheduled-interval': 1 };
    const cycling = await lab.pushSession({ ...startingAt(3), 'files-session': carousel });
    await cycling.push('page.txt', 'page');
    await Promise.all([pulling.tuner.file('updated'), cycling.tuner.file('page.txt')]);
    await lab.notified(serviceId, 'file-fetch-error');
    const channel = channelOn(origin, 'hls');
    const live = await liveSession(lab, channel.application, startingAt(3));
    await live.tuner.file('seg-100.m4s');
    await eventually(() => origin.requestsTo('/hook').length > 0);

    await setClocksAhead(0);
    const cycles = () => cycling.tuner.packets.filter(({ toi }) => toi !== 0).length;
    const before = cycles();
    status = 200;
    origin.serve('/updated', 'new');
    expect(String((await pulling.tuner.file('updated', 2)).bytes)).toBe('new');
    expect(String((await pulling.tuner.file('late')).bytes)).toBe('late');
    await eventually(() => origin.requestsTo('/hook').some(({ body }) => body.includes('file-successfully-sent')));
    await eventually(() => expect(cycles()).toBeGreaterThan(before + 3));
    await cycling.push('more.txt', 'more');
    await cycling.tuner.file('more.txt');
    expect(cycling.tuner.packets.length).toBeLessThan(1000);

    for (let segments = 0; segments < 3; segments++) await live.manifest(channel.name, channel.next());

    const sach = await tuneToSach(lab);
    await lab.xmb.updateService(serviceId, { 'service-names': ['After the jump'] });
    await eventually(() => sach.files.some(({ bytes }) => bytes.includes('After the jump')));
  });
});
