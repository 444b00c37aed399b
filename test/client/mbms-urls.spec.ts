// `mbms://` URLs in their three forms, through the client and through `bmsc get`.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { cleanEnv } from '../support/lab';
import { bytesAt, useClients } from '../support/mbms-client';
import { useStation } from '../support/station';

const startClient = useClients();
const station = useStation();
const LABELLED = 'mbms://s1.example&label=http://a.example/dir/a';

const word = (value: number) => value.toString(16).padStart(4, '0');
/** RFC 7553 4.5, under a name that points to the question. */
const uriRecord = (priority: number, target: string) =>
  `c00c010000010000003c${word(4 + target.length)}${word(priority)}0001${Buffer.from(target).toString('hex')}`;
const ALIAS = 'c00c000500010000003c0003016100';
const ZONE: Record<string, { flags?: string; records: string[] }> = {
  www: { records: [ALIAS, uriRecord(20, 'mbms://s9.example&label=http://a.example/x'), uriRecord(10, LABELLED)] },
  web: { records: [uriRecord(1, 'https://a.example/')] },
  absent: { flags: '8183', records: [] },
  refused: { flags: '8185', records: [] },
  short: { records: [uriRecord(1, LABELLED).slice(0, -8)] },
};

const dns = createSocket('udp4');
const questions: string[] = [];
let dnsServer: string;
beforeAll(async () => {
  dns.on('message', (query, { port, address }) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    questions.push(question.toString('latin1'));
    const entry = ZONE[question.toString('latin1', 12, 12 + question[11])];
    if (!entry) return;
    const answer = (id: number, records: string[]) =>
      Buffer.from(
        `${word(id)}${entry.flags ?? '8180'}0001${word(records.length)}00000000${question.toString('hex')}${records.join('')}`,
        'hex',
      );
    // The answer to another query comes first.
    dns.send(answer(query.readUInt16BE() ^ 1, []), port, address);
    dns.send(answer(query.readUInt16BE(), entry.records), port, address);
  });
  await once(dns.bind(0, '127.0.0.1'), 'listening');
  dnsServer = `127.0.0.1:${dns.address().port}`;
});
afterAll(() => void dns.close());

/** Repeats the announcement and two files until `result` has come. */
async function onAirUntil<T>(result: Promise<T>): Promise<T> {
  let ended = false;
  result.finally(() => (ended = true)).catch(() => undefined);
  // The station has one group, on which TSI 1 is the 5G announcement's.
  const round = [
    await station().announce([station().service(2, { serviceId: 'mbms://s1.example', serviceClass: 'any' })]),
    await station().file(2, 'http://a.example/dir/a', 'A', { last: false, contentType: 'text/plain' }),
    await station().file(2, 'http://a.example/b%20c', 'B', { last: false }),
  ].flat();
  await eventually(async () => (await station().send(round), ended), 100_000);
  return result;
}

const ROM = 'mbms://rom.3gpp.org&tmgi=901056&serviceArea=40201&frequency=68616&subCarrierSpacing=1.25&bandwidth=8';

it.each([
  [`${LABELLED}#part`, 'A'],
  ['mbms://s1.example&x=y&label=http://a.example/b c', 'B'],
  ['mbms://www.example/', 'A'],
  ['mbms://www.example/b%20c', 'B'],
  [`${ROM}&serviceId=%22mbms://s1.example%22&label=http://a.example/dir/a`, 'A'],
])('resolves %s', async (url, content) => {
  const client = await startClient({ sach: station().sach });
  const resource = await onAirUntil(client.get(url, { dnsServers: [dnsServer] }));
  expect(`${await bytesAt(resource.fileLocation)}`).toBe(content);
  // With nothing on air any more.
  expect(await client.get(url, { dnsServers: [dnsServer] })).toEqual(resource);
  expect(client.services().map(({ serviceId }) => serviceId)).toEqual(['mbms://s1.example']);
});

it.each([
  ['absent', 'DNS has no URI record for _mbms._udp.absent.example'],
  ['web', 'no URI record of _mbms._udp.web.example is an mbms:// URL'],
  ['refused', 'error code 5'],
  ['short', 'cut short'],
  ['silent', 'did not answer in time'],
])('says why %s.example is not resolved', async (name, reason) => {
  const client = await startClient({ sach: false });
  const options = { dnsServers: [dnsServer], timeoutSeconds: name === 'silent' ? 0.3 : 60 };
  await expect(client.get(`mbms://${name}.example`, options)).rejects.toThrow(reason);
  await eventually(() =>
    questions.includes(`\x05_mbms\x04_udp${String.fromCharCode(name.length)}${name}\x07example\0\x01\0\0\x01`),
  );
});

it('says how far a request came', async () => {
  const client = await startClient({ sach: station().sach });
  const get = (url: string) => client.get(url, { timeoutSeconds: 0.05 });
  await expect(get(LABELLED)).rejects.toThrow(/no announcement came on 239/);
  await Promise.all([once(client, 'announcement'), station().announce([station().service(1)])]);
  await expect(get('mbms://s2.example&label=x')).rejects.toThrow('is not announced (these are: mbms://s1.example)');
  await expect(get(LABELLED)).rejects.toThrow('has not sent http://a.example/dir/a');
  await expect(get(ROM)).rejects.toThrow('names an announcement channel');
  await Promise.all([expect(client.get(LABELLED)).rejects.toThrow('closed'), client.close()]);
});

describe('bmsc get', () => {
  const get = (...args: string[]) =>
    runCli(['get', '--sach', `${station().sach.address}:${station().sach.port}`, '--dns', dnsServer, ...args], {
      env: cleanEnv(),
    });

  it('writes to standard output or to a file', async () => {
    const out = join(station().folder, 'a.txt');
    const results = await onAirUntil(Promise.all([get(LABELLED), get('mbms://www.example', '--out', out)]));
    expect(results).toMatchObject([
      { code: 0, stdout: 'A', stderr: '' },
      { code: 0, stdout: '' },
    ]);
    expect(readFileSync(out, 'utf8')).toBe('A');
  });

  it.each([
    [['http://a.example/'], 2, /must be "mbms:\/\/"/],
    [[LABELLED, '--timeout', '0.1'], 1, /Gave up after 0.1 s: no announcement came/],
    [[LABELLED, '--out', join(__dirname, 'absent', 'a')], 1, /Cannot write to .*no such file/],
  ])('fails in one line: %j', async (args, code, message) => {
    const result = await get(...args);
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(/^bmsc: .*\n$/) });
    expect(result.stderr).toMatch(message);
  });
});
