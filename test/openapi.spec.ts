// The OpenAPI document describes every route of the control port, and real answers agree with it.
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import { spawnProgram } from './support/cli';
import { useLab } from './support/lab';
import { ROOT } from './support/docs';
import { fetchDocument, furnishedProvider, operationsOf } from './support/openapi';
import { clientOf, controlUrl } from './support/providers';
import { scratchFolder } from './support/scratch';

const lab = useLab();
const scratch = scratchFolder();
let document: any;
let operations: any[];
beforeAll(async () => void (operations = operationsOf((document = await fetchDocument(lab)))));

function faults(schema: object, value: unknown) {
  const ajv = new Ajv({ validateFormats: false, allowUnionTypes: true, keywords: ['components'] });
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
  const { urlOf, xmb, secrets, token } = await furnishedProvider(lab);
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
    const sent = forms[path] ?? media?.example;
    const client = operation['x-bmsc-roles']?.includes('operator') ? lab.operator : xmb;
    const { status, headers, body } = await client.request(method, urlOf(path), sent);
    if (!responses[status]) refused.push(`${method} ${path} ${status}`);
    const { content } = responses[status] ?? responses.default;
    const type = headers['content-type']?.split(';')[0];
    expect([method, path, type]).toEqual([method, path, content && Object.keys(content).find((key) => key === type)]);
    if (content) expect([method, path, type && faults(content[type].schema ?? {}, body)]).toEqual([method, path, []]);
    if (media) expect([method, path, faults(media.schema, sent)]).toEqual([method, path, []]);
  }
  expect(refused.filter((route) => !route.includes('/viewers'))).toEqual(['GET /xmb/v1.0/reports/{id} 404']);
});

it('describes a session with every optional part, its updates, and not just any object', async () => {
  const named = (name: string) => ({ $ref: `#/components/schemas/${name}` });
  const properties = {
    'mc-extension': true,
    'session-stop': null,
    'qos-information': { arp: 3 },
    'files-session': { 'file-list': [{ 'file-url': 'https://origin.invalid/a', 'file-earliest-fetch-time': 4e9 }] },
  };
  const session = await lab.xmb.createSession((await lab.service()).id, properties);
  expect(faults(named('SessionCreation'), properties)).toEqual([]);
  expect(faults(named('Session'), session)).toEqual([]);
  expect(faults(named('SessionUpdate'), session)).toEqual([]);
  expect(faults(named('SessionUpdate'), { 'files-session': { 'carousel-mode': null } })).toEqual([]);
  expect(faults(named('SessionUpdate'), { 'max-ingest-bitrate': -1 })).toMatchObject([{ keyword: 'minimum' }]);
  expect(faults(named('Session'), { ...session, surprise: 1 })).toMatchObject([{ keyword: 'additionalProperties' }]);
});

it('describes the options of transcoding, with a key that is only written', () => {
  const creation = (transcode: object) =>
    faults({ $ref: '#/components/schemas/SessionCreation' }, { 'x-bmsc': { transcode } });
  const decryption = { algorithm: 'aes-128-ctr', key: '0f'.repeat(16), iv: '00'.repeat(16) };
  expect(creation({ container: 'mp4', video: { codec: 'h264', 'frame-rate': 29.97 }, decryption })).toEqual([]);
  expect(creation({ video: { codec: 'h263' } })).toContainEqual(expect.objectContaining({ keyword: 'enum' }));
  expect(JSON.stringify(document.components.schemas.SessionCreation)).toMatch(/"key":\{[^{}]*"writeOnly":true/);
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
