// The OpenAPI document describes every route of the control port, and real answers agree with it.
import { join } from 'node:path';
import { writeReceptionReport } from '@bmsc/adp';
import { STATUS_EVENTS, statusReport } from '@bmsc/model';
import Ajv from 'ajv/dist/2020';
import { spawnProgram } from '../support/cli';
import { ROOT } from '../support/docs';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { fetchDocument, furnishedProvider, operationsOf } from '../support/openapi';
import { useOrigin } from '../support/origin';
import { clientOf, controlUrl } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT } from '../support/reports';
import { scratchFolder } from '../support/scratch';

const lab = useLab();
const origin = useOrigin();
const scratch = scratchFolder();
let document: any;
let operations: any[];
beforeAll(async () => void (operations = operationsOf((document = await fetchDocument(lab)))));

function faults(schema: object, value: unknown) {
  const ajv = new Ajv({ validateFormats: false, allowUnionTypes: true, keywords: ['components', 'discriminator'] });
  const validate = ajv.compile({ ...schema, components: document.components });
  return validate(value) ? [] : validate.errors;
}

it('has a description of every route', () => {
  expect(operations.filter(({ summary }) => !summary).map(({ method, path }) => `${method} ${path}`)).toEqual([]);
  expect(document.openapi).toBe('3.1.0');
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  expect(Object.keys(document.paths['/xmb/v1.0/services/{service}'])).toEqual(['get', 'patch', 'put', 'delete']);
});

it('agrees with the answer of every route', async () => {
  const { urlOf, xmb, secrets, token, service, session } = await furnishedProvider(lab);
  const reporting = { 'session-start': nowSeconds(), 'x-bmsc': { 'reception-reporting': { type: 'RAck' } } } as const;
  const { 'x-bmsc': own } = await xmb.updateSession(service.id, session.id, reporting);
  await ask(own['reception-reporting']!['service-uris']![0], {}, 'POST', writeReceptionReport(ACKNOWLEDGEMENT));
  const forms: Record<string, object> = {
    '/oauth2/token': { grant_type: 'client_credentials', ...secrets },
    '/console/api/sign-in': { secret: lab.file.operatorToken },
    '/oauth2/revoke': { token: `not-${token}`, ...secrets },
  };
  // What ends the provider's access goes last, and what is inside a resource before the resource.
  const turn = ({ method, path }: any) =>
    method === 'DELETE' || path.endsWith('/secret') ? (/^\/(xmb|nmbstf)/.test(path) ? 1000 : 2000) - path.length : 0;
  const refused = [];
  for (const { method, path, responses, requestBody, ...operation } of operations.toSorted(
    (a, b) => turn(a) - turn(b),
  )) {
    const media = requestBody?.content['application/json'] ?? requestBody?.content['application/json-patch+json'];
    const replaces = method === 'PUT' && path.startsWith('/xmb/');
    const sent = replaces ? await xmb.call<object>('GET', urlOf(path)) : (forms[path] ?? media?.example);
    const client = operation['x-bmsc-roles']?.includes('operator') ? lab.operator : xmb;
    const { status, headers, body } = await client.request(method, urlOf(path), sent);
    if (!responses[status]) refused.push(`${method} ${path} ${status}`);
    const { content } = responses[status] ?? responses.default;
    const type = headers['content-type']?.split(';')[0];
    const described = content?.[type!] ?? content?.[`${type?.split('/')[0]}/*`];
    expect([method, path, type && described && type]).toEqual([method, path, type]);
    if (content) expect([method, path, type && faults(described.schema ?? {}, body)]).toEqual([method, path, []]);
    if (media) expect([method, path, faults(media.schema, sent)]).toEqual([method, path, []]);
  }
  expect(refused.filter((route) => !route.includes('/viewers'))).toEqual([]);
});

it('describes a session with every optional part, its updates, and not just any object', async () => {
  const named = (name: string) => ({ $ref: `#/components/schemas/${name}` });
  const properties: any = {
    'mc-extension': { 'arp-priority-level': 3 },
    'session-stop': null,
    'qoe-reporting-configuration': [{ 'metric-name': 'Object_Loss', 'end-time': '2100-01-01T00:00:00Z' }],
    'files-session': {
      'file-list': [
        { 'file-url': 'https://origin.invalid/a', 'file-earliest-fetch-time': '2096-10-02T08:06:40+01:00' },
      ],
    },
  };
  const session = await lab.xmb.createSession((await lab.service()).id, properties);
  expect(faults(named('SessionCreation'), properties)).toEqual([]);
  expect(faults(named('Session'), session)).toEqual([]);
  expect(faults(named('SessionUpdate'), session)).toEqual([]);
  expect(faults(named('SessionUpdate'), { 'files-session': { 'carousel-mode': null } })).toEqual([]);
  expect(faults(named('SessionUpdate'), { 'max-ingest-bitrate': -1 })).toContainEqual(
    expect.objectContaining({ keyword: 'minimum' }),
  );
  expect(faults(named('Session'), { ...session, surprise: 1 })).toMatchObject([{ keyword: 'additionalProperties' }]);
});

it('has no default and nothing read-only in any request body', () => {
  const { schemas } = document.components;
  const expanded = (schema: object): string =>
    JSON.stringify(schema).replace(/"#\/components\/schemas\/(\w+)"/g, (_, name) => expanded(schemas[name]));
  const bodies = operations.filter(({ requestBody }) => requestBody);
  expect(bodies.map(({ operationId }) => operationId)).toEqual(
    expect.arrayContaining(['updateService', 'replaceSession', 'operatorUpdateProvider']),
  );
  for (const { operationId, requestBody } of bodies) {
    const text = Object.values<any>(requestBody.content).map(({ schema }) => expanded(schema));
    expect([operationId, text.join().match(/"(default|readOnly|alwaysShown)":/g)]).toEqual([operationId, null]);
  }
  expect(expanded(schemas.SessionUpdate)).toContain('"file-repeatition-duration"');
  expect(expanded(schemas.SessionUpdate)).not.toMatch(/"(file-status|push-url|session-state)":/);
});

it.each([
  [{ 'files-session': { 'ingest-mode': 'Push' }, 'session-stop': null }],
  [{ 'session-type': 'Application' }],
  [{ 'session-type': 'Streaming' }],
  [{ 'session-type': 'Transport-Mode', 'mc-extension': {} }],
])('requires in the answer to %j only what it has', async (properties: any) => {
  const session = await lab.xmb.createSession((await lab.service()).id, properties);
  const schema = { $ref: '#/components/schemas/Session' };
  expect(faults(schema, session)).toEqual([]);
  for (const name of ['id', 'session-start', 'session-state', 'session-type', 'x-bmsc'])
    expect(faults(schema, { ...session, [name]: undefined })).toMatchObject([{ params: { missingProperty: name } }]);
});

it('describes the notifications that are pushed, each with its own keys', async () => {
  const service = await lab.service({ 'push-notification-url': origin.serve('/notify', '') });
  await (await lab.pushSession({}, { serviceId: service.id })).push('a.txt', 'a');
  const pushed = () => origin.requestsTo('/notify').map(({ body }) => JSON.parse(body));
  await eventually(() => pushed().some((one) => one['message-name'] === 'file-successfully-sent'));
  const { schema } = document.webhooks.notification.post.requestBody.content['application/json'];
  for (const one of pushed()) expect(faults(schema, one)).toEqual([]);
  expect(faults(schema, { ...pushed()[0], 'message-name': 'file-fetch-error' })).not.toEqual([]);
});

it('describes the status notifications of Nmbstf', () => {
  const { schema } = document.webhooks.nmbstfStatus.post.requestBody.content['application/json'];
  const subscription = { eventList: [...STATUS_EVENTS], notifyUri: origin.url, notifyCorrelationId: 'a' };
  for (const event of STATUS_EVENTS) expect(faults(schema, statusReport(subscription, event, 0))).toEqual([]);
  expect(faults(schema, { reportList: {} })).not.toEqual([]);
});

it('names the ways to authenticate, and the header for strict handling', () => {
  const { security, parameters } = operations.find(({ operationId }) => operationId === 'updateSession');
  expect(security.flatMap(Object.keys)).toEqual(['token', 'basic', 'digest', 'certificate', 'oauth2']);
  expect(parameters.map(({ name }: any) => name)).toEqual(['service', 'session', 'If-Match', 'Prefer']);
});

it('describes the options of transcoding, with a key that is only written', () => {
  const creation = (transcode: object) =>
    faults({ $ref: '#/components/schemas/SessionCreation' }, { 'x-bmsc': { transcode } });
  const decryption = { algorithm: 'aes-128-ctr', key: '0f'.repeat(16), iv: '00'.repeat(16) };
  expect(creation({ container: 'mp4', video: { codec: 'h264', 'frame-rate': 29.97 }, decryption })).toEqual([]);
  expect(creation({ video: { codec: 'h263' } })).toContainEqual(expect.objectContaining({ keyword: 'enum' }));
  expect(JSON.stringify(document.components.schemas.SessionCreation)).toMatch(/"key":\{.{0,300}?"writeOnly":true/);
  expect(JSON.stringify(document.components.schemas.Session)).not.toContain('"key"');
});

it('has no pattern that refuses a letter case which we answer with', async () => {
  const service = await lab.service({ 'service-languages': ['de-CH'] });
  expect(faults({ $ref: '#/components/schemas/Service' }, service)).toEqual([]);
  const area = await lab.operator.call('PUT', '/areas/cells', { sais: [1], cells: ['0A1b'] });
  expect(faults({ $ref: '#/components/schemas/Area' }, area)).toEqual([]);
});

it('is valid OpenAPI 3.1', async () => {
  const file = scratch.write('openapi.json', JSON.stringify(document));
  const validator = join(ROOT, 'node_modules/.bin/validate-api');
  const { code, stdout } = await spawnProgram(process.execPath, [validator, file]).finished;
  expect([code, JSON.parse(stdout).valid]).toEqual([0, true]);
});

it('serves a page whose every file is our own', async () => {
  const page = await clientOf(lab).request<string>('GET', controlUrl(lab, '/docs'));
  expect(page.headers['content-security-policy']).toContain("default-src 'self'");
  const files = [...page.body.matchAll(/(?:src|href)="(?!data:)([^"]*)"/g)].map(([, path]) => path);
  expect(files).toEqual(['/docs/swagger-ui.css', '/docs/swagger-ui.js', '/docs/start.js']);
  expect(await clientOf(lab).call('GET', controlUrl(lab, files[1]))).toContain('SwaggerUIBundle');
});
