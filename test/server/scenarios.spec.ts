// `bmsc apply` and `bmsc status`, with the scenarios in examples/ and with files as users write them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connectToLab } from '@bmsc/xmb-client';
import { runCli, spawnCli } from '../support/cli';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { encodeFiles } from '../support/ffmpeg-source';
import { nowSeconds, useLab } from '../support/lab';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { untilBound, usePackets } from '../support/packets';
import { clientOf, controlUrl, enrol, refusal } from '../support/providers';

const EXAMPLES = resolve(__dirname, '../../examples');
const lab = useLab();
const origin = useOrigin();
const packets = usePackets(lab);
afterEach(async () => {
  const { xmbOf } = await connectToLab(lab.file);
  for (const { id, provider } of await lab.operator.call<any[]>('GET', '/overview'))
    await xmbOf(provider).deleteService(id);
});

const bmsc = (...args: string[]) => runCli([...args, '--data-dir', lab.dataDir]);
const example = (name: string) => join(EXAMPLES, name);
const versions = () => queryLab(lab, 'SELECT version FROM services UNION ALL SELECT version FROM sessions');

function scenario(text: string | Buffer) {
  const path = join(lab.folder, 'scenario.yaml');
  writeFileSync(path, text);
  return path;
}

async function apply(path: string, ...flags: string[]) {
  const { code, stdout, stderr } = await bmsc('apply', path, '--json', ...flags);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const steps: any[] = JSON.parse(stdout);
  const step = (kind: string) => steps.find((one) => one.kind === kind);
  const get = async (provider = 'lab'): Promise<any> =>
    (await connectToLab(lab.file)).xmbOf(provider).getSession(step('service').id, step('session').id);
  return { steps, step, get, outcomes: [...new Set(steps.map(({ outcome }) => outcome))] };
}

async function expectIdempotent(path: string) {
  const before = await versions();
  expect((await apply(path)).outcomes).toEqual(['unchanged']);
  expect(await versions()).toEqual(before);
}

async function expectForecastOn(bearer: object) {
  const tuner = await lab.tune(bearer);
  for (const name of ['forecast.json', 'forecast.html']) {
    expect((await tuner.file(name)).bytes).toEqual(readFileSync(example(`files/${name}`)));
  }
  return tuner;
}

describe('the examples', () => {
  it('are these four', () => {
    const names = readdirSync(EXAMPLES).filter((name) => name.endsWith('.yaml'));
    expect(names).toEqual(['5g.yaml', 'files.yaml', 'live-tv.yaml', 'transport.yaml']);
  });

  it('files: a new provider repeats two files, and the channel ends as its last change says', async () => {
    const { step, get } = await apply(example('files.yaml'));
    const session = await get('weather-office');
    expect(Date.now() / 1000).toBeGreaterThanOrEqual(session['session-start'] + 6);
    expect(session['x-bmsc']).toMatchObject({ label: 'today', sais: [100, 101] });
    expect(session['x-bmsc'].channel).toEqual({ loss: 2 });
    await expectForecastOn(session['x-bmsc'].bearer);
    await expectIdempotent(example('files.yaml'));
    const { 'client-id': id, 'client-secret': secret } = step('user');
    const grant = { grant_type: 'client_credentials', client_id: id, client_secret: secret };
    expect(await clientOf(lab).call('POST', controlUrl(lab, '/oauth2/token'), grant)).toHaveProperty('access_token');

    const table = (await bmsc('status')).stdout.split('\n');
    expect(table[0]).toMatch(/^PROVIDER +SERVICE +SESSION +TYPE +STATE +START +STOP +BEARER +KBIT\/S +LOSS$/);
    expect(table[1]).toMatch(
      /^weather-office +\d+ City weather +\d+ today +Files +Active .* 239.255.10.1:40100 +\d+ +2 %$/,
    );
    expect((await apply(example('files.yaml'), '--delete')).outcomes).toEqual(['deleted']);
    expect(JSON.parse((await bmsc('status', '--json')).stdout)).toEqual({ services: [] });
  });

  needs('ffmpeg').it('live TV: pushed DASH segments go on air', async () => {
    const session = await (await apply(example('live-tv.yaml'))).get();
    const tuner = await lab.tune(session['x-bmsc'].bearer);
    const files = await encodeFiles(lab, 'dash', { seconds: 2 });
    for (const [name, bytes] of files) await lab.xmb.push(session, name, bytes);
    const name = 'chunk-stream0-00002.m4s';
    expect((await tuner.file(name)).bytes).toEqual(files.get(name));
    await expectIdempotent(example('live-tv.yaml'));
  });

  it('transport: a datagram to the printed port comes out of the group', async () => {
    const [port] = (await apply(example('transport.yaml'))).step('session')['ingest-ports'];
    const heard = await packets.hear('239.255.10.3', 40300);
    await untilBound(port);
    await packets.socket()('a datagram', port);
    await eventually(() => expect(heard.map(String)).toEqual(['a datagram']));
    await expectIdempotent(example('transport.yaml'));
  });

  it('5G: the objects go out with RaptorQ, and the cell keeps its zeros', async () => {
    const session = await (await apply(example('5g.yaml'))).get();
    const tuner = await expectForecastOn(session['x-bmsc'].bearer);
    expect(tuner.fdts.at(-1)).toContain('FEC-OTI-FEC-Encoding-ID="6"');
    const area = await lab.operator.call<any>('GET', '/areas/stadium');
    expect(area['tracking-areas']).toMatchObject([{ tac: '0000A1', cells: ['000000010'] }]);
    await expectIdempotent(example('5g.yaml'));
  });
});

const news = (session: string, name = 'Café') => `services:
  news:
    service-names: [${name}]
    sessions:
      one:
        session-start: now
        files-session: { ingest-mode: push }
        ${session}
`;

it('updates what was edited, pushes a changed file again, and moves no time', async () => {
  writeFileSync(join(lab.folder, 'a.txt'), 'first');
  const first = await apply(scenario(news('push: [a.txt]')));
  const before = await first.get();
  writeFileSync(join(lab.folder, 'a.txt'), 'second');
  await eventually(() => Date.now() / 1000 > before['session-start'] + 1);
  const second = await apply(scenario(news('push: [a.txt]\n        max-ingest-bitrate: 500')));
  expect(second.steps.map(({ outcome }) => outcome)).toEqual(['unchanged', 'updated', 'updated']);
  const { id, 'session-start': start } = before;
  expect(await second.get()).toMatchObject({ id, 'session-start': start, 'max-ingest-bitrate': 500 });
  expect(await lab.xmb.call('GET', `${before['files-session']['push-url']}a.txt`)).toBe('second');
});

it('changes nothing the second time, however the file spells its values', async () => {
  const { id: serviceId } = await lab.service();
  const owner = await lab.xmb.createSession(serviceId, { 'resource-sharing-ind': true, 'session-stop': null });
  const path = scenario(`services:
  spellings:
    service-id: URN:example:Spellings
    push-notification-configuration: session, critical
    consumption-reporting-configuration: { end-time: 4000000000 }
    sessions:
      pulled:
        session-start: 2020-01-01T01:00:00+01:00
        session-stop: null
        max-bitrate: 500.5
        qoe-reporting-configuration: { metric-name: Object_Loss, start-time: 2020-01-01 00:00Z }
        mc-extension: {}
        file-list:
          - { file-url: ${origin.serve('/twice.txt', 'twice')}, file-size: 1, file-repeatition-duration: 2 }
          - { file-url: ${origin.url}/later.txt, file-earliest-fetch-time: 4000000000 }
      joined:
        service-announcement-starttime: +1m
        resource-sharing-id: /services/${serviceId}/sessions/${owner.id}
      relayed:
        fec: a=FEC-declaration:0 encoding-id=0
        transport-mode-session:
          userplane-delivery-mode-configuration: proxy
          userplane-session-description-parameters:
            user-plane-parameters: |
              { "flows": [{ "media-index": 0 }], "session-description": "v=0\\nm=video 0 udp 33" }
`);
  const { step, get } = await apply(path);
  await lab.notified(step('service').id, 'file-successfully-sent');
  await eventually(async () => (await get())['files-session']['file-list'][0]['file-status'] === 'sent');
  await expectIdempotent(path);
});

it('applies an edit of a file list, and names the line of a start that can no longer move', async () => {
  const text = (start: number, times: number) => `services:
  news:
    sessions:
      one:
        session-start: ${start}
        files-session:
          file-list: [{ file-url: ${origin.serve('/a.txt', 'a')}, file-repeatition-duration: ${times} }]
`;
  const [later, earlier] = [nowSeconds() + 600, nowSeconds() - 60];
  await apply(scenario(text(later, 2)));
  const { step, get } = await apply(scenario(text(later, 3)));
  expect(step('session').outcome).toBe('updated');
  expect((await get())['files-session']['file-list'][0]['file-repeatition-duration']).toBe(3);
  await apply(scenario(text(earlier, 3)));
  await eventually(async () => (await get())['session-state'] === 'Session Active');
  expect(await bmsc('apply', scenario(text(earlier - 1, 3)))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 5: services.news.sessions.one.session-start: cannot change/),
  });
});

it('stays for the changes ahead, ends on Ctrl-C, and goes on without them under --no-wait', async () => {
  const path = scenario(
    news('changes: [{ at: 1h30m, channel: null }, { at: 0s, channel: { loss: 7 } }]\n        session-stop: +2h'),
  );
  const running = spawnCli(['apply', path, '--data-dir', lab.dataDir]);
  await running.waitFor(/updated +channel +news\/one +at 0 +channel {"loss":7}/);
  expect(await running.stop()).toMatchObject({ code: 1, stderr: expect.stringContaining('Apply the file again') });
  const again = await apply(path, '--no-wait');
  expect(again.outcomes).toEqual(['unchanged']);
  expect((await again.get())['x-bmsc'].channel).toEqual({ loss: 7 });
});

it('reads UTF-16 with CRLF as the same file as UTF-8', async () => {
  await apply(scenario(Buffer.from(`\ufeff${news('').replaceAll('\n', '\r\n')}`, 'utf16le')));
  await expectIdempotent(scenario(news('')));
});

it("names the line of the BM-SC's own refusal, and prints a user's text as text", async () => {
  const { code, stderr } = await bmsc('apply', scenario(news('geographical-area: [moon]', '"a\\nb"')));
  expect(code).toBe(1);
  expect(stderr).toMatch(/^bmsc: \S+scenario.yaml, line 8: services.news.sessions.one.geographical-area.*moon.*\n$/);
  expect((await bmsc('status')).stdout).toMatch(/\nlab +\d+ a\ufffdb +none\n$/);
});

it('lets only the operator act for a provider', async () => {
  const [one, other] = [await enrol(lab), await enrol(lab)];
  const as = (token: string, provider: string) => clientOf(lab, { token, provider }).call('GET', '/services');
  const service = await one.xmb.createService();
  expect(await as(lab.file.operatorToken, one.name)).toMatchObject([{ id: service.id }]);
  expect(await refusal(as(other.token, one.name))).toMatch(/^403 Only the operator/);
  expect(await refusal(as(lab.file.operatorToken, 'nobody'))).toMatch(/^404 There is no provider/);
});
