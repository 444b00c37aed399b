// The package as its users get it: its files, its command, its entries and their types, and the manual's examples.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { connectToLab, Connection, readLabFile } from '@bmsc/xmb-client';
import { spawnProgram } from '../support/cli';
import { ROOT } from '../support/docs';
import { cleanEnv } from '../support/lab';
import { ENTRY_FOLDERS, manifest, useUserProject } from '../support/user-project';

const project = useUserProject();
const entries = Object.keys(manifest.exports).flatMap((key) => (key.endsWith('.json') ? [] : key.slice(2)));

const examplesOf = (page: string) =>
  [...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/```[jt]s\n(.*?)```/gs)].map(([, code]) => code);
const [threeLines, jestExample] = examplesOf('testing.md');
const [xmbExample, ...pureExamples] = examplesOf('library.md');

/** The comment after each console.log says what it prints. */
async function expectToPrintItsComments(example: string, cwd = project.write({ 'example.mjs': example })) {
  const promised = [...example.matchAll(/console\.log\(.*; \/\/ (.*\n)/g)].map(([, line]) => line).join('');
  expect(promised).not.toBe('');
  expect(await project.node(cwd, 'example.mjs').finished).toMatchObject({ stdout: promised, stderr: '', code: 0 });
}

it('holds no benchmark, test, source or source map', () => {
  const root = project.module(manifest.name);
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) => !/^node_modules/.test(path));
  expect(paths).toContain('dist/apps/cli/src/main.js');
  expect(paths.filter((path) => /(^|\/)(bench|test)\/|\.spec\.|\.map$|(?<!\.d)\.tsx?$|tsbuildinfo/.test(path))).toEqual(
    [],
  );
  const code = paths.filter((path) => /^dist\/.*\.(js|ts)$/.test(path));
  const leftOver = /^\/\/# sourceMappingURL=|["']@bmsc\//m;
  expect(code.filter((path) => leftOver.test(readFileSync(join(root, path), 'utf8')))).toEqual([]);
});

it('has a `bmsc demo` that succeeds', async () => {
  const demo = spawnProgram(project.module('.bin/bmsc'), ['demo', '--json'], { cwd: project.folder, env: cleanEnv() });
  const { code, stdout, stderr } = await demo.finished;
  expect({ code, stderr }).toMatchObject({ code: 0 });
  expect(JSON.parse(stdout).ok).toBe(true);
});

it.each(entries)('gives /%s to require and to import alike, without the server', async (entry) => {
  const source = `
    import { createRequire } from 'node:module';
    import * as imported from 'bmsc-emulator/${entry}';
    const require = createRequire(import.meta.url);
    const required = require('bmsc-emulator/${entry}');
    const same = Object.keys(required).filter((name) => imported[name] === required[name]);
    console.log(JSON.stringify({ names: Object.keys(required), same, loaded: Object.keys(require.cache) }));`;
  const { stdout, stderr } = await project.node(project.write({ 'app.mjs': source }), 'app.mjs').finished;
  expect(stderr).toBe('');
  const { names, same, loaded } = JSON.parse(stdout);
  expect(names.sort()).toEqual(Object.keys(await import(`../../${ENTRY_FOLDERS[entry]}/public`)).sort());
  expect(same.sort()).toEqual(names);
  expect(loaded).toContainEqual(expect.stringContaining(`/${ENTRY_FOLDERS[entry]}/public.js`));
  expect(loaded.filter((path: string) => /node_modules\/(@nestjs|typeorm|pg|ioredis|bullmq)\//.test(path))).toEqual([]);
});

it('works under jest with no configuration', async () => {
  const others = `
    test.each(${JSON.stringify(entries)})('%s loads', (entry) => expect(require('bmsc-emulator/' + entry)).not.toEqual({}));
    test('the MBMS client finds a service', async () => {
      const client = await require('bmsc-emulator/client').MbmsClient.start({ sach: lab.sach });
      await lab.createPushSession();
      await require('bmsc-emulator/testing').eventually(() => client.services().length === 1).finally(() => client.close());
    });`;
  const cwd = project.write({ 'lab.test.js': jestExample + others });
  const { code, stderr } = await project.node(cwd, project.module('jest/bin/jest.js'), '--no-color').finished;
  expect(stderr).toMatch(`Tests:       ${entries.length + 2} passed`);
  expect(stderr).not.toMatch(/did not exit|Cannot log after/);
  expect(code).toBe(0);
});

it.each([threeLines, ...pureExamples].map((example) => [/'(bmsc-.*)'/.exec(example)![1], example]))(
  "runs the manual's example of %s",
  (_entry, example) => expectToPrintItsComments(example),
);

describe('a BM-SC from the package', () => {
  let server: ReturnType<typeof project.node>;
  let dataDir: string;

  beforeAll(async () => {
    const source = `
      const lab = await (await import('bmsc-emulator/testing')).startLab();
      process.once('SIGINT', () => lab.stop());
      console.log(lab.dataDir);`;
    server = project.node(project.write({ 'lab.mjs': source }), 'lab.mjs');
    [, dataDir] = await server.waitFor(/^(\/.*data)\n/);
  });
  afterAll(() => server.stop());

  it("runs the manual's example of bmsc-emulator/xmb", async () => {
    const cwd = project.write({ 'example.mjs': xmbExample });
    symlinkSync(dataDir, join(cwd, 'bmsc-data'));
    await expectToPrintItsComments(xmbExample, cwd);
  });

  it.each(['/console/', '/docs'])('serves the page %s with all that it refers to', async (path) => {
    const lab = await readLabFile(dataDir);
    const browser: Connection = (await connectToLab({ ...lab, token: '' })).xmb;
    const url = new URL(path, lab.xmb);
    const page = await browser.call<string>('GET', url.href, undefined, { Accept: 'text/html' });
    const assets = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, name]) => new URL(name, url).href);
    expect(assets.length).toBeGreaterThan(1);
    for (const asset of assets) {
      const { status, headers } = await browser.request('GET', asset);
      expect(`${asset} ${status} ${headers['content-type']}`).toMatch(/ 200 \w+\/(javascript|css)/);
    }
  });
});

it.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('has types that pass a strict check with %s resolution', async (resolution, module) => {
  const examples = [threeLines, xmbExample, ...pureExamples, ...examplesOf('client.md'), ...examplesOf('audience.md')];
  const files = {
    ...Object.fromEntries(examples.map((example, index) => [`example-${index}.mts`, example])),
    'all.cts': entries.map((entry) => `export * as ${entry} from 'bmsc-emulator/${entry}';`).join('\n'),
    'typed.mts': `
      import { MbmsClient } from 'bmsc-emulator/client';
      import { startLab } from 'bmsc-emulator/testing';
      await using lab = await startLab();
      const session = await lab.createSession({ 'files-session': { 'file-list': [{ 'file-url': 'http://a.example/' }] } });
      await lab.receive(session.resource['x-bmsc'].bearer);
      (await session.waitForNotification('file-fetch-error'))['message-information']['http-error-code'].trim();
      for (const one of await lab.xmb.notifications())
        if (one['message-name'] === 'file-download-started') one['message-information']['file-url'].trim();
      // @ts-expect-error There is no such property.
      await session.update({ 'max-ingest-bitrat': 1 });
      // @ts-expect-error There is no such state.
      await session.waitForState('Active');
      // @ts-expect-error A service id is text.
      await (await MbmsClient.start({ sach: lab.sach })).fileDelivery().startFdCapture({ serviceId: 1 });`,
  };
  const options = ['--noEmit', '--strict', '--target', 'es2022', '--lib', 'es2023,esnext.disposable'];
  const args = [...options, '--module', module, '--moduleResolution', resolution, ...Object.keys(files)];
  const tsc = project.node(project.write(files), project.module('typescript/bin/tsc'), ...args);
  expect(await tsc.finished).toMatchObject({ stdout: '', code: 0 });
});
