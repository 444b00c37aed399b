// kill -9 of each role, and of the whole, while a push, a fetch, a transmission and a notification are all under way.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { fixedPorts, useCluster } from '../support/cluster';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { Lab } from '../support/lab';
import { isOnPath, needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { familyOf, survivors } from '../support/processes';
import { ask } from '../support/repair';
import { anonymousReport } from '../support/reports';
import { SESSION, useWitnesses } from '../support/witness';

const [FILM, NOTE, UPLOAD, PULLED] = [900 * 1456, 3000, 100_000, 100_000].map(seededBytes);

const origin = useOrigin();
const witnessOf = useWitnesses();

async function survives(lab: Lab, name: string, killAndRestart: () => Promise<unknown>) {
  const incoming = join(lab.dataDir, 'spool/incoming');
  const halves = () =>
    readdirSync(incoming).filter((draft) => statSync(join(incoming, draft), { throwIfNoEntry: false })?.size === 50_000)
      .length;
  const abandoned = halves();
  let isRestarted = false;
  const held: (() => unknown)[] = [];
  const answer = (finish: () => unknown) => (isRestarted ? finish() : held.push(finish));
  const delivered = new Set<string>();
  const hook = origin.serve(`/${name}/hook`, (_, response) => {
    const { id } = JSON.parse(origin.requestsTo(`/${name}/hook`).at(-1)!.body);
    if (!isRestarted) return;
    delivered.add(id);
    response.end();
  });
  const url = origin.serve(`/${name}/pulled.bin`, (_, response) => {
    response.writeHead(200, { 'Content-Length': PULLED.length }).write(PULLED.subarray(0, 50_000));
    answer(() => response.end(PULLED.subarray(50_000)));
  });
  const { id: serviceId } = await lab.service();
  const pushing = await lab.pushSession(SESSION, { serviceId });
  const witness = await witnessOf(pushing);
  await pushing.push('film.bin', FILM);
  await witness.more(400);

  await lab.xmb.updateService(serviceId, { 'push-notification-url': hook });
  const firstPushedId = Number((await lab.xmb.notifications(serviceId)).at(-1)!.id) + 1;
  const pulling = await lab.pullSession([url], SESSION, { serviceId });
  const body = new PassThrough();
  body.write(UPLOAD.subarray(0, 50_000));
  const uploaded = pushing.push('upload.bin', body).then(
    () => true,
    () => false,
  );
  await eventually(() => halves() === abandoned + 2);
  await eventually(() => origin.requestsTo(`/${name}/hook`).length > 0);
  await pushing.push('note.bin', NOTE);

  await killAndRestart();
  isRestarted = true;
  held.forEach((finish) => finish());
  body.end(UPLOAD.subarray(50_000));
  if (!(await uploaded)) await pushing.push('upload.bin', UPLOAD);

  await pushing.tuner.file('upload.bin');
  const received = pushing.tuner.files.map(({ bytes }) => md5(bytes));
  expect(received).toEqual([FILM, NOTE, UPLOAD].map(md5));
  expect(md5((await pulling.tuner.file('pulled.bin')).bytes)).toBe(md5(PULLED));
  await lab.notified(serviceId, 'file-successfully-sent', 4);
  await eventually(async () => {
    const made = (await lab.xmb.notifications(serviceId)).filter(({ id }) => Number(id) >= firstPushedId);
    expect([...delivered]).toEqual(expect.arrayContaining(made.map(({ id }) => id)));
  });
  expect(witness).toMatchObject({ offences: [], closed: false });
  expect(witness.repeats).toBeLessThan(300);
  expect(witness.longestSilenceMs).toBeLessThan(10_000);
  return witness;
}

needs('redis-server').describe('one role of several processes', () => {
  const cluster = useCluster();

  it.each(['api', 'ingest', 'sender'])('loses nothing when %s is killed', async (victim) => {
    const [ingest, sender] = await Promise.all(['ingest', 'sender'].map((role) => cluster.startRole(role)));
    const { sources } = await survives(cluster.lab, victim, async () => {
      await { api: cluster.lab.process, ingest, sender }[victim]!.stop('SIGKILL');
      await (victim === 'api' ? cluster.lab.start() : cluster.startRole(victim));
    });
    expect(sources).toHaveLength(victim === 'sender' ? 2 : 1);
  });

  it('keeps each report that unicast had acknowledged when it is killed, and repairs as before', async () => {
    const { lab } = cluster;
    const [unicast] = await Promise.all(['unicast', 'ingest,sender'].map((role) => cluster.startRole(role)));
    const session = await lab.pushSession({ 'x-bmsc': { 'reception-reporting': { type: 'rack' } } });
    const { repair, 'reception-reporting': reporting } = session.view['x-bmsc'];
    await session.push('note.bin', NOTE);
    const { location } = await session.tuner.file('note.bin');
    const symbols = () => ask(`${repair['service-uris'][0]}?fileURI=${location}&SBN=0;ESI=0-9`);
    const before = await symbols();
    const acknowledged: string[] = [];
    const report = async (mark: string) => {
      const text = anonymousReport(mark);
      if ((await ask(reporting['service-uris'][0], {}, 'POST', text)).status === 200) acknowledged.push(text);
    };
    const crowd = Array.from({ length: 8 }, async (_, receiver) => {
      for (let nth = 0; ; nth++) {
        await report(`${receiver}-${nth}`);
        if (acknowledged.length >= 40) unicast.child.kill('SIGKILL');
      }
    });
    await Promise.allSettled(crowd);
    await cluster.startRole('unicast');
    await report('afterwards');

    expect(acknowledged.length).toBeGreaterThan(40);
    expect(acknowledged.at(-1)).toContain('afterwards');
    const kept = await lab.xmb.call<any[]>('GET', `/reports?service=${session.serviceId}`);
    expect(kept.map(({ report }) => report)).toEqual(expect.arrayContaining(acknowledged));
    await lab.notified(session.serviceId, 'reception-reports-available');
    expect(await symbols()).toMatchObject({ status: 200, body: before.body });
  });
});

/** As a power cut would: all are frozen first, so that none sees another die and tidies up. Gives their command lines. */
async function crash({ process: bmsc }: Lab) {
  const signalFamily = (signal: NodeJS.Signals) => {
    const family = familyOf(bmsc.child);
    for (const { pid } of family) {
      try {
        process.kill(pid, signal);
      } catch {
        // A PostgreSQL backend has ended by itself.
      }
    }
    return family;
  };
  bmsc.child.kill('SIGSTOP');
  signalFamily('SIGSTOP');
  // The postmaster may have forked meanwhile.
  signalFamily('SIGSTOP');
  const family = signalFamily('SIGKILL');
  await bmsc.stop('SIGKILL');
  await eventually(() => survivors(family).length === 0);
  return family.map(({ args }) => args).join('\n');
}

describe('the whole BM-SC', () => {
  const lab = new Lab();
  beforeAll(async () => {
    Object.assign(lab.env, await fixedPorts());
    await lab.start();
  });
  afterEach(() => lab.tidy());
  afterAll(() => lab.stop());

  it('loses nothing when it is killed', async () => {
    const { sources } = await survives(lab, 'whole', async () => {
      await lab.process.stop('SIGKILL');
      await lab.start();
    });
    expect(sources).toHaveLength(2);
  });

  it('loses nothing when its PostgreSQL, its Redis and their watchdogs are killed with it', async () => {
    const { sources } = await survives(lab, 'crash', async () => {
      const killed = await crash(lab);
      expect(killed).toMatch(/watchdog/);
      expect(killed).toMatch(/^postgres: walwriter/m);
      if (isOnPath('redis-server')) expect(killed).toMatch(/^\S*redis-server/m);
      // A PostgreSQL that shuts down removes this file.
      expect(readdirSync(join(lab.dataDir, 'postgres/cluster'))).toContain('postmaster.pid');
      await lab.start();
    });
    expect(sources).toHaveLength(2);
  });
});
