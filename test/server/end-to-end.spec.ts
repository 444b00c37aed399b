// Real files through the four roles as separate processes, and out of `bmsc receive` through 10 % loss.
// BMSC_TEST_STACK names the api role of a stack that is up already, BMSC_DATA_DIR its data directory, and
// BMSC_INTERFACE where its multicast arrives. Without them, the services of docker-compose.yml are started here.
import { execFileSync } from 'node:child_process';
import { createCipheriv, createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectToLab, readLabFile, type XmbClient } from '@bmsc/xmb-client';
import { runCli, spawnCli } from '../support/cli';
import { ROLES } from '../support/compose-file';
import { eventually } from '../support/eventually';
import { followEvents, startCapture } from '../support/instruments';
import { nowSeconds } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { freePort, Stack } from '../support/stack';

const RATE_KBPS = 40_000;
const TIMEOUT_SECONDS = 150;

const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

function makeFiles(folder: string, seed: string) {
  const video = join(folder, 'video.mp4');
  const source = ['-f', 'lavfi', '-i', 'testsrc2=duration=3:size=640x360'];
  execFileSync('ffmpeg', ['-v', 'error', ...source, '-c:v', 'mpeg4', '-q:v', '4', '-metadata', `title=${seed}`, video]);
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  return {
    'video.mp4': readFileSync(video),
    'news.txt': Buffer.from(Array.from({ length: 10_000 }, (_, line) => `${line}: Grüße by ${seed}\r\n`).join('')),
    'update.bin': noise.update(Buffer.alloc(50_000_000)),
  };
}

function broadcastsFiles(environment: () => Record<string, string | undefined>) {
  const origin = useOrigin();
  let xmb: XmbClient;
  let folder: string;
  let serviceId: number;

  beforeEach(async () => {
    const { BMSC_TEST_STACK, BMSC_DATA_DIR = './bmsc-data' } = environment();
    const lab = await readLabFile(BMSC_DATA_DIR);
    ({ xmb } = await connectToLab({ ...lab, xmb: new URL(new URL(lab.xmb).pathname, BMSC_TEST_STACK).href }));
    folder = mkdtempSync(join(tmpdir(), 'bmsc-end-to-end-'));
    serviceId = (await xmb.createService()).id;
  });

  afterEach(async () => {
    rmSync(folder, { recursive: true, force: true });
    await xmb.deleteService(serviceId);
  });

  it.each(['Pull', 'Push'] as const)(
    'delivers a video, a text and 50 MB by %s, byte for byte through loss of a tenth',
    async (mode) => {
      const files = Object.entries(makeFiles(folder, mode));
      const list = files.map(([name, bytes]) => ({ 'file-url': origin.serve(`/${name}`, bytes) }));
      const session = await xmb.createSession(serviceId, {
        'session-start': nowSeconds() + 600,
        'session-stop': null,
        'max-ingest-bitrate': RATE_KBPS,
        'files-session':
          mode === 'Pull' ? { 'file-list': list } : { 'ingest-mode': mode, 'display-base-url': 'http://news.example/' },
        'x-bmsc': { fec: { scheme: 'raptor', redundancy: 25 } },
      });
      const { address, port, tsi } = session['x-bmsc'].bearer;
      const out = join(folder, 'received');
      const via = environment().BMSC_INTERFACE;
      const receiver = spawnCli([
        ...['receive', '--out', out, '--from', `${address}:${port}`, '--tsi', `${tsi}`, '--loss', '10', '--seed', '7'],
        ...['--count', `${files.length}`, '--timeout', `${TIMEOUT_SECONDS}`, ...(via ? ['--interface', via] : [])],
      ]);
      try {
        await receiver.waitFor(/Listening on/);
        await xmb.updateSession(serviceId, session.id, { 'session-start': nowSeconds() });
        if (mode === 'Push') for (const [name, bytes] of files) await xmb.push(session, name, bytes);
        const { code, stderr } = await receiver.finished;
        expect({ code, stderr }).toEqual({ code: 0, stderr: expect.any(String) });
      } finally {
        await receiver.stop();
      }

      const received = readdirSync(out).map((name) => [name, sha256(readFileSync(join(out, name)))]);
      expect(received.sort()).toEqual(files.map(([name, bytes]) => [name, sha256(bytes)]).sort());
      await eventually(async () => {
        const now: any = await xmb.getSession(serviceId, session.id);
        const entries = mode === 'Pull' ? now['files-session']['file-list'] : now['x-bmsc']['pushed-files'];
        expect(entries.map((entry: any) => entry['file-status'])).toEqual(['sent', 'sent', 'sent']);
      });
    },
    (TIMEOUT_SECONDS + 60) * 1000,
  );
}

if (process.env.BMSC_TEST_STACK) {
  needs('ffmpeg').describe('the stack that is up', () => broadcastsFiles(() => process.env));
} else {
  needs('redis-server', 'redis-cli').describe('the services of docker-compose.yml, as processes', () => {
    let stack: Stack;
    beforeAll(() => (stack = new Stack()).start());
    afterAll(() => stack.stop());

    it.each(['redis', ...ROLES])('%s passes its health check', async (service) => {
      expect(await stack.health(service)).toBe(0);
    });

    needs('pg_isready').it('postgres passes its health check', async () => {
      expect(await stack.health('postgres')).toBe(0);
    });

    it("the api process gives the sender process's samples and packets", async () => {
      const file = await readLabFile(stack.environmentOf('api').BMSC_DATA_DIR);
      const events = await followEvents(file);
      await eventually(() => events.named('samples').some(({ packets }) => packets.fdt > 0)).finally(events.close);
      const capture = await startCapture(file, 0, 'seconds=60&packets=20');
      expect((await capture.bytes()).toString()).toContain('<FDT-Instance');
    });

    needs('ffmpeg').describe('files', () => broadcastsFiles(() => stack.environmentOf('test')));

    describe('at the end', () => {
      it('a file still goes out when Redis has gone', async () => {
        await stack.stopRedis();
        const args = ['broadcast', '--data-dir', stack.environmentOf('api').BMSC_DATA_DIR, __filename];
        expect(await runCli([...args, '--to', `239.255.9.9:${await freePort()}`])).toMatchObject({ code: 0 });
      });

      it.each(['api', 'ingest', 'sender'])('%s stops on SIGTERM, having complained of nothing else', async (role) => {
        const { code, stderr } = await stack.stopRole(role);
        const expected = /^$|"level":"info"|The queues are out of reach/;
        expect(stderr.split('\n').filter((line) => !expected.test(line))).toEqual([]);
        expect(code).toBe(0);
      });

      it('a role that has lost its database fails its health check', async () => {
        await stack.stopPostgres();
        expect(await stack.health('unicast')).toBe(1);
        expect((await stack.stopRole('unicast')).code).toBe(0);
      });
    });
  });
}
