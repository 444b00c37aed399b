// The channel model, on a session's bearer and at a receiver.
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { useLab } from '../support/lab';

const lab = useLab();

describe("a bearer's channel", () => {
  it('loses the same packets for the same seed, and FEC makes up for them', async () => {
    const content = randomBytes(300_000);
    const heard = async (seed: number) => {
      const channel = { loss: '10', burst: 2, delay: 30, jitter: 10, seed };
      const session = await lab.pushSession({
        'max-ingest-bitrate': 5000,
        'x-bmsc': { channel, fec: { redundancy: 50 } },
      });
      expect(session.view['x-bmsc'].channel).toEqual({ ...channel, loss: 10 });
      await session.push('a.bin', content);
      expect((await session.tuner.file('a.bin')).bytes.equals(content)).toBe(true);
      return session.tuner.packets.flatMap(({ toi, esi }) => (toi !== 0 && esi < 40 ? [esi] : []));
    };
    const first = await heard(5);
    expect(first.length).toBeLessThan(40);
    expect(await heard(5)).toEqual(first);
    expect(await heard(6)).not.toEqual(first);
  });

  it('changes on air without restarting the transmission', async () => {
    const session = await lab.pushSession({ 'max-ingest-bitrate': 500, 'x-bmsc': { fec: { scheme: 'none' } } });
    const data = () => session.tuner.packets.filter(({ toi }) => toi !== 0).map(({ sbn, esi }) => sbn * 65536 + esi);
    const lastAreTwins = () => new Set(data().slice(-10)).size <= 6;
    await session.push('long.bin', randomBytes(20_000_000));
    await eventually(() => expect(data().length).toBeGreaterThan(10));
    expect(lastAreTwins()).toBe(false);
    await session.update({ 'x-bmsc': { channel: { duplicate: 100 } } });
    await eventually(() => expect(lastAreTwins()).toBe(true));
    await session.update({ 'x-bmsc': { channel: null } });
    await eventually(() => expect(lastAreTwins()).toBe(false));
    expect(data()).toEqual(data().sort((a, b) => a - b));
  });

  it.each([
    [{ loss: 101 }, 'loss', 'from 0 to 100 percent'],
    [{ bler: 5 }, 'bler', 'needs pdu'],
    [{ los: 5 }, 'los', 'nearest known property is "loss"'],
    [{ outages: [{ start: 1 }] }, 'outages[0].duration', 'is required'],
  ])('refuses %j', async (channel, name, reason) => {
    const created = lab.xmb.createSession((await lab.service()).id, { 'x-bmsc': { channel } } as any);
    await expect(created).rejects.toThrow(`x-bmsc.channel.${name}: `);
    await expect(created).rejects.toThrow(reason);
  });
});

describe("a receiver's channel", () => {
  const content = randomBytes(400_000);
  const receive = async (...flags: string[]) => {
    const [file, pcap] = ['b.bin', 'b.pcap'].map((name) => join(lab.folder, name));
    writeFileSync(file, content);
    await runCli(['send', file, '--pcap', pcap, '--redundancy', '50', '--rate', '1000']);
    return runCli(['receive', '--out', join(lab.folder, 'out'), '--pcap', pcap, ...flags]);
  };

  it('passes a file through every impairment at once', async () => {
    const flags = '--loss 5 --burst 3 --pdu 640 --bler 1 --delay 9000 --jitter 50 --reorder 20 --duplicate 20';
    expect((await receive(...flags.split(' '), '--outage', '1000+200/2000')).code).toBe(0);
    expect(readFileSync(join(lab.folder, 'out', 'b.bin')).equals(content)).toBe(true);
  });

  it("loses the file to a long outage on the capture's clock", async () => {
    expect(await receive('--outage', '1000+2500')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('incomplete'),
    });
  });

  it('names flags that do not go together', async () => {
    expect(await receive('--bler', '5')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--bler needs pdu'),
    });
  });
});
