// What `bmsc send` puts on the wire, as tshark and xmllint judge it.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BMSC, runCli, spawnProgram } from '../support/cli';
import { seededBytes } from '../support/flute';
import { needs } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import {
  fdtInstances,
  flutePackets,
  joinSymbols,
  malformedFrames,
  tsharkFields,
  validateFdts,
} from '../support/tshark';

const PORT = 40000;
const TEXT = 'All of this is broadcast.\n'.repeat(2000);
const BINARY = seededBytes(300_001);
const scratch = scratchFolder();
const words = (text: string) => text.split(' ').filter(Boolean);
const distinct = <T>(values: T[]) => [...new Set(values)];

beforeAll(() => {
  scratch.write('data.bin', BINARY);
  scratch.write('notes.txt', TEXT);
  scratch.write('one', 'x');
  scratch.write('empty', '');
  scratch.write(`<a&b>"${'é'.repeat(100)}'.txt`, 'odd');
});

let captures = 0;
async function record(args: string, ...more: string[]) {
  const capture = scratch.path(`${captures++}.pcap`);
  const result = await runCli(['send', ...words(args), ...more, '--pcap', capture], { cwd: scratch.path() });
  expect(result).toMatchObject({ code: 0 });
  return capture;
}

/** The distinct IP headers of a capture, and its largest IP packet. */
async function ipHeaders(capture: string, family: 4 | 6) {
  const fields = words(
    family === 4 ? 'ip.src ip.dst ip.ttl ip.dsfield.dscp' : 'ipv6.src ipv6.dst ipv6.hlim ipv6.tclass.dscp',
  );
  const rows = await tsharkFields(capture, PORT, [...fields, 'frame.len']);
  const headers = distinct(rows.map((row) => fields.map((field) => row[field]).join(' ')));
  return { headers, largest: Math.max(...rows.map((row) => Number(row['frame.len']) - 14)), count: rows.length };
}

needs('tshark', 'xmllint', 'shared').describe('a capture of bmsc send', () => {
  it.each([
    '',
    '--fec none --gzip',
    '--fec raptorq',
    '--profile 5g-mag --mtu 9000',
    '--mtu 576 --repeat 2 --to [ff3e::8000:1]:40000',
    '--symbol-size 512 --sub-blocks 4 --redundancy 40',
  ])('has no malformed packet, right checksums and valid FDTs with "%s"', async (args) => {
    const capture = await record(`data.bin notes.txt one empty ${args}`, `<a&b>"${'é'.repeat(100)}'.txt`);
    const [malformed, checksums, packets] = await Promise.all([
      malformedFrames(capture, PORT),
      tsharkFields(capture, PORT, ['frame.number'], 'udp.checksum.status != 1 || ip.checksum.status != 1'),
      flutePackets(capture, PORT),
    ]);
    expect([malformed, checksums]).toEqual([[], []]);
    const fdts = fdtInstances(packets);
    expect(distinct(fdts.map((fdt) => /TOI="(\d+)"/.exec(fdt)![1]))).toEqual(['1', '2', '3', '4', '5']);
    await validateFdts(fdts);
    await expect(validateFdts([fdts[0].replace('Expires', 'Expiry')])).rejects.toThrow('fails to validate');
  });
});

needs('tshark').describe('tshark', () => {
  it('reads the session, the symbols and the flags of a Raptor file, stamped at its payload rate', async () => {
    const packets = await flutePackets(
      await record('data.bin --tsi 77 --symbol-size 1000 --redundancy 40 --rate 24'),
      PORT,
    );
    const data = packets.filter((packet) => packet.toi === 1);
    expect(packets[0]).toMatchObject({ toi: 0, codepoint: 0, fluteVersion: 1 });
    expect(distinct(packets.map((packet) => packet.tsi))).toEqual([77]);
    expect(distinct(data.map(({ codepoint, sbn, symbols }) => `${codepoint} ${sbn} ${symbols.length}`))).toEqual([
      '1 0 1000',
    ]);
    expect(data.map((packet) => packet.esi)).toEqual([...Array(Math.ceil(301 * 1.4)).keys()]);
    expect(data.filter((packet) => packet.closesObject)).toEqual([data.at(-1)]);
    expect(packets.slice(packets.findIndex((packet) => packet.closesSession)).map((packet) => packet.toi)).toEqual([
      0, 0, 0,
    ]);
    const seconds = data.at(-1)!.seconds - data[0].seconds;
    expect(Math.abs((BINARY.length * 8) / 24_000 / seconds - 1)).toBeLessThan(0.01);
  });

  it('reads the payload ids and the OTI of a RaptorQ file, which is then received through loss', async () => {
    scratch.write('blocks.bin', Buffer.concat([BINARY], 13_000_000));
    const capture = await record('blocks.bin --fec raptorq --mtu 9000 --sub-blocks 3 --redundancy 25');
    const packets = await flutePackets(capture, PORT);
    const ids = packets.filter(({ toi }) => toi === 1).map(({ codepoint, sbn, esi }) => [codepoint, sbn, esi]);
    expect(ids).toEqual([0, 1].flatMap((sbn) => [...Array(Math.ceil(726 * 1.25)).keys()].map((esi) => [6, sbn, esi])));
    const info = Buffer.of(2, 0, 3, 4).toString('base64');
    expect(fdtInstances(packets)[0]).toContain(`FEC-OTI-Scheme-Specific-Info="${info}"`);
    const received = await runCli([
      'receive',
      '--pcap',
      capture,
      '--loss',
      '10',
      '--seed',
      '1',
      '--out',
      scratch.path('out'),
    ]);
    expect(received).toMatchObject({ code: 0 });
    expect(readFileSync(scratch.path('out/blocks.bin')).equals(readFileSync(scratch.path('blocks.bin')))).toBe(true);
  });

  it('finds the bytes of a gzip file, which its FDT describes', async () => {
    const packets = await flutePackets(await record('notes.txt --fec none --gzip'), PORT);
    const sent = joinSymbols(packets.filter((packet) => packet.toi === 1));
    expect(gunzipSync(sent).toString()).toBe(TEXT);
    const md5 = createHash('md5').update(sent).digest('base64');
    const [fdt] = fdtInstances(packets);
    for (const attribute of words(
      `Content-Length="${TEXT.length}" Transfer-Length="${sent.length}" Content-MD5="${md5}"`,
    )) {
      expect(fdt).toContain(attribute);
    }
  });

  it('finds new repair symbols in each round, and the close-object flag in the last', async () => {
    const packets = await flutePackets(await record('notes.txt --symbol-size 1000 --redundancy 25 --repeat 3'), PORT);
    const data = packets.filter((packet) => packet.toi === 1);
    expect([data.length, distinct(data.map((packet) => packet.esi)).length]).toEqual([3 * (52 + 13), 52 + 3 * 13]);
    expect(data.filter((packet) => packet.closesObject)).toEqual([data.at(-1)]);
  });
});

const canIsolate = spawnSync('unshare', ['-rn', 'true']).status === 0;
const ISOLATED_CAPTURE = 'ip link set lo up && ip -6 route add local ff00::/8 dev lo table local && exec dumpcap "$@"';
/** Prints how many datagrams a source-specific listener has had by the close-session flag. */
const SSM_LISTENER = `
  const [address, source] = process.argv.slice(1);
  let count = 0;
  require(${JSON.stringify(resolve(__dirname, '../../dist/libs/net/udp/src'))})
    .listen({ address, source, port: ${PORT} }, (packet) => (packet[1] & 2 ? console.log('heard ' + count) : count++))
    .then(() => console.log('joined'));`;

needs('tshark', 'dumpcap', 'ip', 'nsenter', [canIsolate, 'no network namespace can be made']).describe(
  'in a network namespace, a live capture',
  () => {
    const flows = [
      { family: 4 as const, group: '232.77.3.1', to: '232.77.3.1:40000', source: '127.0.0.1' },
      { family: 6 as const, group: 'ff3e::8000:1', to: '[ff3e::8000:1]:40000', source: '::1' },
    ];
    const cases = flows.flatMap((flow) => ['batched', 'portable'].map((path) => ({ ...flow, path })));

    it.each(cases)('shows the TTL, DSCP and MTU of IPv$family on the $path path, as --pcap does', async (flow) => {
      const args = `notes.txt --to ${flow.to} --fec none --ttl 7 --dscp 46 --mtu 1300 --send-path ${flow.path}`;
      const recorded = await ipHeaders(await record(args), flow.family);
      expect(recorded).toMatchObject({ headers: [`${flow.source} ${flow.group} 7 46`], largest: 1300 });

      const capture = scratch.path('live.pcapng');
      const options = [...words(`-i lo -f udp -a duration:60 -c ${recorded.count} -w`), capture];
      const dumpcap = spawnProgram('unshare', ['-rn', 'sh', '-c', ISOLATED_CAPTURE, 'sh', ...options]);
      await dumpcap.waitFor(/File: /);
      const enter = [...words(`-t ${dumpcap.child.pid} -U -n --preserve-credentials`), process.execPath];
      const listener = spawnProgram('nsenter', [...enter, '-e', SSM_LISTENER, flow.group, flow.source]);
      try {
        await listener.waitFor(/joined/);
        const sender = spawnProgram('nsenter', [...enter, BMSC, 'send', ...words(args)], { cwd: scratch.path() });
        expect(await sender.finished).toMatchObject({ code: 0 });
        expect((await listener.waitFor(/heard (\d+)\n/))[1]).toBe(String(recorded.count - 3));
        await dumpcap.finished;
      } finally {
        await Promise.all([listener.stop(), dumpcap.stop()]);
      }
      const [live, packets] = await Promise.all([ipHeaders(capture, flow.family), flutePackets(capture, PORT)]);
      expect(live).toEqual(recorded);
      expect(joinSymbols(packets.filter((packet) => packet.toi !== 0)).toString()).toBe(TEXT);
    });
  },
);
