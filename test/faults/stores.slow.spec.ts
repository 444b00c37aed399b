// PostgreSQL and Redis go away and come back under running roles.
import { Redis } from 'ioredis';
import { useCluster } from '../support/cluster';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { scrape } from '../support/metrics';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { SESSION, useWitnesses } from '../support/witness';

const FILM = seededBytes(800 * 1456);

needs('redis-server').describe('an outage', () => {
  const cluster = useCluster();
  const { lab } = cluster;
  const witnessOf = useWitnesses();
  const origin = useOrigin();

  /** A file on air, and a check that the file, and work that comes afterwards, are all done. */
  async function onAir() {
    const node = await cluster.startRole('ingest,sender', { BMSC_HEALTH_PORT: '0' });
    const [, health] = await node.waitFor(/Health +(\S+)/);
    const session = await lab.pushSession(SESSION);
    const witness = await witnessOf(session);
    await session.push('film.bin', FILM);
    await witness.more(100);
    const expectCaughtUp = async () => {
      await eventually(() => session.push('after.txt', 'pushed'));
      const pulling = await eventually(() => lab.pullSession([origin.serve('/after.txt', 'pulled')]));
      expect(md5((await session.tuner.file('film.bin')).bytes)).toBe(md5(FILM));
      expect(String((await session.tuner.file('after.txt')).bytes)).toBe('pushed');
      expect(String((await pulling.tuner.file('after.txt')).bytes)).toBe('pulled');
      await eventually(async () => expect(new Set(await session.statuses())).toEqual(new Set(['sent'])));
      expect(witness).toMatchObject({ offences: [], closed: false, repeats: 0 });
      expect([node.child.exitCode, lab.process.child.exitCode]).toEqual([null, null]);
    };
    return { session, witness, health, expectCaughtUp };
  }

  it('of PostgreSQL gives 503 with Retry-After, while the bearer goes on', async () => {
    const { session, witness, expectCaughtUp } = await onAir();
    await cluster.stopPostgres();
    const refusal = { status: 503, headers: { 'retry-after': '1' }, message: 'The database is out of reach.' };
    await expect(session.get()).rejects.toMatchObject(refusal);
    await expect(session.push('meanwhile.txt', 'refused')).rejects.toMatchObject(refusal);
    await witness.more(200);
    await cluster.startPostgres();
    await expectCaughtUp();
    expect(session.tuner.files).toHaveLength(2);
  });

  it('of PostgreSQL that outlasts the lease silences the bearer, which then goes on where it was', async () => {
    const { witness, expectCaughtUp } = await onAir();
    await cluster.stopPostgres();
    await eventually(() => witness.silentMs > 3000);
    expect(witness.packets).toBeLessThan(800);
    await cluster.startPostgres();
    await expectCaughtUp();
  });

  it('of PostgreSQL does not stop a carousel of small files', async () => {
    await cluster.startRole('ingest,sender');
    const session = await lab.pushSession({ ...SESSION, 'files-session': { 'carousel-mode': 'back-to-back' } });
    const witness = await witnessOf(session);
    for (const name of ['a.txt', 'b.txt']) await session.push(name, name.repeat(2000));
    await session.tuner.file('b.txt');
    await cluster.stopPostgres();
    // About 100 are queued.
    await witness.more(350);
    await cluster.startPostgres();
    await eventually(() => session.push('a.txt', 'changed'));
    await eventually(() => session.tuner.files.some(({ bytes }) => String(bytes) === 'changed'));
    expect(witness).toMatchObject({ offences: [], closed: false });
  });

  it('of Redis holds nothing up, and wake-up calls pass again once it is back, or has been emptied', async () => {
    const { session, health, expectCaughtUp } = await onAir();
    const woken = async () => (await scrape(health)).values['bmsc_queue_jobs_total{queue="ingest",outcome="received"}'];
    const expectWakeUps = async () => {
      const before = await woken();
      await eventually(async () => (await session.push('poke.txt', 'poke'), (await woken()) > before + 1));
    };
    await cluster.killRedis();
    await expectCaughtUp();
    await cluster.startRedis();
    await expectWakeUps();

    const redis = new Redis(lab.env.REDIS_URL);
    await redis.flushall().finally(() => redis.disconnect());
    await expectWakeUps();
  });
});
