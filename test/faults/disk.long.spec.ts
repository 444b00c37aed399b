// The spool's disk fills up. It is a small tmpfs, mounted in a namespace of its own and reached through /proc.
import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, statfsSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnProgram, type RunningCli } from '../support/cli';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { Lab } from '../support/lab';
import { COLOURS, mediaTools, transcode } from '../support/media';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { refusal } from '../support/providers';
import { stagedFolder } from '../support/push';
import { ask, askFile } from '../support/repair';

// The private PostgreSQL of root runs as another user, whom a user namespace would not know.
const AS_ROOT = process.getuid?.() === 0 && spawnSync('unshare', ['--mount', 'true']).status === 0;
const onSmallDisk = (folder: string, then: string, size = '2m') => [
  ...(AS_ROOT ? [] : ['--map-root-user']),
  ...['--mount', 'sh', '-ec', `mount -t tmpfs -o size=${size} tmpfs "$0"; ${then}`, folder],
];
const canMount = spawnSync('unshare', onSmallDisk(tmpdir(), 'true')).status === 0;

needs([canMount, 'no file system can be mounted']).describe('a full disk', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bmsc-disk-'));
  const lab = new Lab({ BMSC_SPOOL_RESERVE_BYTES: '0' });
  const origin = useOrigin();
  let holder: RunningCli;

  beforeAll(async () => {
    holder = spawnProgram('unshare', onSmallDisk(folder, 'echo mounted; exec sleep 600'));
    await holder.waitFor(/mounted/);
    lab.env.BMSC_SPOOL_DIR = `/proc/${holder.child.pid}/root${folder}`;
    await lab.start();
  });
  afterAll(async () => {
    await lab.stop();
    await holder.stop('SIGKILL');
    rmSync(folder, { recursive: true });
  });

  it('refuses a push with 507, keeps nothing half written, and takes both pushes and pulls once there is room', async () => {
    const spool = lab.env.BMSC_SPOOL_DIR;
    const [first, second, pulled] = [1, 2, 3].map((seed) => seededBytes(seed === 1 ? 1000 : 700_000, seed));
    const pushing = await lab.pushSession({ 'max-ingest-bitrate': 10_000 });
    await pushing.push('news.bin', first);
    await pushing.tuner.file('news.bin');
    writeFileSync(join(spool, 'ballast'), Buffer.alloc(1_500_000));

    expect(await refusal(pushing.push('news.bin', second))).toBe("507 The disk of the BM-SC's spool is full.");
    const pulling = await lab.pullSession([origin.serve('/pulled.bin', pulled)], { 'max-ingest-bitrate': 10_000 });
    await eventually(async () => expect(JSON.stringify(await pulling.get())).toContain('spool is full'));
    await eventually(() => expect(readdirSync(join(spool, 'incoming'))).toEqual([]));
    expect(await pushing.statuses()).toEqual(['sent']);

    rmSync(join(spool, 'ballast'));
    await pushing.push('news.bin', second);
    await pushing.tuner.file('news.bin', 2);
    expect(pushing.tuner.files.map(({ bytes }) => md5(bytes))).toEqual([first, second].map(md5));
    expect(md5((await pulling.tuner.file('pulled.bin')).bytes)).toBe(md5(pulled));
  });

  it('sends an acknowledged push whose gzip copy found no room, once there is room', async () => {
    const ballast = join(lab.env.BMSC_SPOOL_DIR, 'ballast');
    const bytes = seededBytes(100_000, 4);
    const staged = await stagedFolder(lab);
    await staged.push('a.bin', bytes);
    expect(() => writeFileSync(ballast, Buffer.alloc(3_000_000))).toThrow('ENOSPC');
    await lab.notified(staged.serviceId, 'file-ready-for-transmission');
    await staged.update({ 'x-bmsc': { 'content-encoding': 'gzip' } });
    await eventually(async () => expect(JSON.stringify(await staged.get())).toMatch(/tried again: .* spool is full/));
    expect(await staged.statuses()).toEqual(['preparing']);

    rmSync(ballast);
    await staged.start();
    expect(md5((await staged.tuner.file('a.bin')).bytes)).toBe(md5(bytes));
  });

  needs('ffmpeg', 'ffprobe').describe('a conversion', () => {
    const { make } = mediaTools(lab);

    it('that finds no room is made once there is room', async () => {
      const ballast = join(lab.env.BMSC_SPOOL_DIR, 'ballast');
      const staged = await stagedFolder(lab);
      await staged.push('a.mkv', await make(`${COLOURS} -t 1 -c:v mpeg4`, 'mkv'));
      await lab.notified(staged.serviceId, 'file-ready-for-transmission');
      expect(() => writeFileSync(ballast, Buffer.alloc(3_000_000))).toThrow('ENOSPC');
      await staged.update(transcode({ container: 'mp4' }));
      await eventually(async () => expect(JSON.stringify(await staged.get())).toMatch(/tried again: .* spool is full/));

      rmSync(ballast);
      await staged.start();
      await staged.tuner.file('a.mp4');
    });
  });

  it('answers 507 when PostgreSQL says that its disk is full', async () => {
    await queryLab(
      lab,
      `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
       CREATE TRIGGER no_room BEFORE INSERT ON services EXECUTE FUNCTION no_room()`,
    );
    const answer = await refusal(lab.xmb.createService());
    await queryLab(lab, 'DROP FUNCTION no_room CASCADE');
    expect(answer).toBe("507 The disk of the BM-SC's database is full.");
  });

  it('sends and repairs a restored file that cannot be stamped anew, since the disk is read-only', async () => {
    const objects = join(lab.env.BMSC_SPOOL_DIR, 'objects');
    const staged = await stagedFolder(lab);
    await staged.push('a.txt', 'restored');
    await lab.notified(staged.serviceId, 'file-ready-for-transmission');
    const [{ hash }] = await queryLab(
      lab,
      "SELECT content ->> 'hash' AS hash FROM delivery_objects WHERE session_id = $1",
      [staged.id],
    );
    utimesSync(join(objects, hash), new Date(), new Date());
    const inside = [
      '--target',
      `${holder.child.pid}`,
      '--mount',
      ...(AS_ROOT ? [] : ['--user', '--preserve-credentials']),
    ];
    execFileSync('nsenter', [...inside, 'mount', '-o', 'remount,bind,ro', folder]);

    await staged.start();
    const { bytes, location } = await staged.tuner.file('a.txt');
    expect(String(bytes)).toBe('restored');
    await lab.notified(staged.serviceId, 'file-successfully-sent');
    const url = `${staged.view['x-bmsc'].repair['service-uris'][0]}?fileURI=${location}`;
    expect(String(await askFile(url))).toBe('restored');
    expect(await ask(`${url}&SBN=0;ESI=0`)).toMatchObject({ status: 200, text: expect.stringContaining('rest') });
  });
});

const canHoldDatabase = canMount && (AS_ROOT || process.getuid?.() !== 0);

needs([canHoldDatabase, 'no file system can be mounted for a database']).describe(
  'a disk that has the database too',
  () => {
    const folder = mkdtempSync(join(tmpdir(), 'bmsc-disk-'));
    const lab = new Lab();
    let holder: RunningCli;
    let disk: string;

    beforeAll(async () => {
      holder = spawnProgram('unshare', onSmallDisk(folder, 'echo mounted; exec sleep 600', '160m'));
      await holder.waitFor(/mounted/);
      disk = `/proc/${holder.child.pid}/root${folder}`;
      lab.prepare();
      lab.prepare = () => (lab.dataDir = join(disk, 'data'));
      await lab.start();
    });
    afterAll(async () => {
      await lab.stop();
      await holder.stop('SIGKILL');
      rmSync(folder, { recursive: true });
    });

    it('keeps a reserve from pushes, so that bmsc starts again and the files can be deleted', async () => {
      const staged = await stagedFolder(lab, { 'max-ingest-bitrate': 50_000 });
      const names: string[] = [];
      const fill = async (size: number) => {
        for (;;) {
          const name = randomUUID();
          const { status, text } = await staged.ask('PUT', name, {}, randomBytes(size));
          if (status !== 201) return JSON.parse(text).detail;
          names.push(name);
        }
      };
      for (const size of [4_000_000, 200_000, 10_000]) {
        const refusals = await Promise.all([size, size, size].map(fill));
        expect(new Set(refusals)).toEqual(new Set(["The disk of the BM-SC's spool is full."]));
      }
      const { bavail, bsize } = statfsSync(disk);
      expect((bavail * bsize) / 2 ** 20).toBeGreaterThan(60);
      expect((bavail * bsize) / 2 ** 20).toBeLessThan(66);

      expect((await lab.halt()).code).toBe(0);
      lab.env.BMSC_INGEST_PORT = new URL(staged.url).port;
      await lab.start();
      for (const name of names) expect(await staged.status('DELETE', name)).toBe(204);
      await eventually(async () => expect(await staged.put('new.bin', randomBytes(4_000_000))).toBe(201), 40_000);
    }, 120_000);
  },
);
