// A provider generates a client from /openapi.json with a public generator, and writes a strictly typed program on it.
import { spawnProgram } from '../support/cli';
import { generateClient } from '../support/generated-client';
import { cleanEnv, nowSeconds, useLab } from '../support/lab';
import { fetchDocument } from '../support/openapi';
import { scratchFolder } from '../support/scratch';

const PROGRAM = `
import * as api from './index';
import { client } from './client.gen';

declare const process: { argv: string[] };
const [baseUrl, token, step, given] = process.argv.slice(2);
client.setConfig({ baseUrl, auth: token });
const strict = { headers: { Prefer: 'handling=strict' }, throwOnError: true } as const;

const steps: Record<string, (given: { service: number; session: string; ingest: string }) => Promise<unknown>> = {
  async create() {
    const { data: service } = await api.createService({
      ...strict,
      body: {
        'service-names': ['News'],
        'service-languages': ['de'],
        'service-class': 'urn:example:news',
        'service-announcement-mode': 'Content Provider',
        'consumption-reporting-configuration': { 'sample-percentage': 50, 'reporting-interval': 60 },
        'push-notification-configuration': 'Critical',
        'x-bmsc': { label: 'news' },
      },
    });
    const { data: session } = await api.createSession({
      ...strict,
      path: { service: service.id },
      body: {
        'session-stop': null,
        'max-ingest-bitrate': 900.5,
        'max-delay': 60000,
        'geographical-area': ['SAI-1'],
        'resource-sharing-ind': true,
        'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://news.example/' },
        'x-bmsc': { 'content-encoding': 'gzip', fec: { scheme: 'raptor', redundancy: 33 } },
      },
    });
    // None of these may be undefined.
    const facts: [number, string, string, number, string, string, number] = [
      service.id, service['service-id'], session.id, session['session-start'], session['session-state'],
      session['x-bmsc'].bearer.address, session['x-bmsc'].bearer.port,
    ];
    return { service: facts[0], session: facts[2] };
  },

  async patch(path) {
    await api.updateService({ ...strict, path, body: { 'service-languages': ['fr'] } });
    await api.updateSession({ ...strict, path, body: { 'files-session': { 'display-base-url': 'http://b.example/' } } });
    return (await api.updateSession({ path, body: { 'max-delay': -2 } })).error?.message satisfies string | undefined;
  },

  async push({ service, session, ingest }) {
    const body = new Blob(['Hello']);
    await api.pushFile({ baseUrl: ingest, path: { session, name: 'hello world.txt' }, body, throwOnError: true });
    for (let after = '0'; ; ) {
      const { data } = await api.listNotifications({ query: { service, after, wait: 20 }, throwOnError: true });
      for (const one of data) {
        after = one.id;
        if (one['message-name'] === 'file-successfully-sent') return one['message-information']['file-url'].trim();
      }
    }
  },
};
void steps[step](JSON.parse(given)).then((result) => console.log(JSON.stringify(result)), console.error);

export function mistakes(one: api.Notification, pushed: api.NotifyWebhookPayload, path: { service: 1; session: '1' }) {
  // @ts-expect-error There is no such property.
  void api.updateSession({ path, body: { 'file-session': {} } });
  // @ts-expect-error It is read-only.
  void api.updateSession({ path, body: { 'session-state': 'Session Active' } });
  // @ts-expect-error There is no such mode.
  void api.updateSession({ path, body: { 'files-session': { 'ingest-mode': 'Fetch' } } });
  // @ts-expect-error An entry needs its URL.
  void api.updateSession({ path, body: { 'files-session': { 'file-list': [{ 'file-size': 1 }] } } });
  // @ts-expect-error The session is not named.
  void api.getSession({ path: { service: 1 } });
  // @ts-expect-error There is no such notification.
  if (one['message-name'] === 'FileSuccessfullySent') return;
  // @ts-expect-error That is a key of another notification.
  if (one['message-name'] === 'session-state-change') void one['message-information']['file-url'];
  // @ts-expect-error A pushed notification has its types too.
  if (pushed['message-name'] === 'file-fetch-error') void pushed['message-information'].httpErrorCode;
}
`;

const lab = useLab();
const scratch = scratchFolder();
let document: any;

beforeAll(async () => {
  document = await fetchDocument(lab);
  await generateClient(scratch.path(), document, PROGRAM);
}, 120_000);

async function run(step: string, given: object = {}) {
  const args = [scratch.path('built/program.js'), new URL(lab.file.xmb).origin, lab.file.token, step];
  const env = { ...cleanEnv(), NODE_EXTRA_CA_CERTS: lab.file.ca };
  const { code, stdout, stderr } = await spawnProgram(process.execPath, [...args, JSON.stringify(given)], { env })
    .finished;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

it('changes exactly one property of a service and of a session with a PATCH of one', async () => {
  const at = await run('create');
  const read = () => Promise.all([lab.xmb.getService(at.service), lab.xmb.getSession(at.service, at.session)]);
  const [service, session] = await read();
  expect(await run('patch', at)).toMatch(/^max-delay: /);
  const [serviceAfter, sessionAfter] = await read();
  expect(serviceAfter).toEqual({ ...service, 'service-languages': ['fr'] });
  expect(sessionAfter).toEqual({
    ...session,
    'files-session': { ...session['files-session'], 'display-base-url': 'http://b.example/' },
    // The version of the SDP counts the updates.
    'x-bmsc': { ...session['x-bmsc'], sdp: expect.any(String) },
  });
  const unversioned = ({ 'x-bmsc': own }: typeof session) => own.sdp!.replace(/^o=.*/m, '');
  expect(unversioned(sessionAfter)).toBe(unversioned(session));
  expect([service['service-languages'], session['max-ingest-bitrate']]).toEqual([['de'], 900.5]);
});

it('pushes a file to the server that the document names, and learns that it was sent', async () => {
  const at = await run('create');
  const session = await lab.xmb.getSession(at.service, at.session);
  const tuner = await lab.tune(session['x-bmsc'].bearer);
  await lab.xmb.updateSession(at.service, at.session, { 'session-start': nowSeconds() });
  const [{ url: ingest }] = document.paths['/push/{session}/{name}'].put.servers;
  expect(await run('push', { ...at, ingest })).toBe(`${session['files-session']!['push-url']}hello%20world.txt`);
  expect((await tuner.file('hello world.txt')).bytes.toString()).toBe('Hello');
});
