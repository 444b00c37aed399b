// Makes a client from an OpenAPI or Swagger document with a public generator, and compiles it under strict TypeScript.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnProgram } from './cli';
import { ROOT } from './docs';
import type { Json } from './json';

interface GeneratedClient {
  sdk: Record<string, (options?: object) => Promise<Json>>;
  client: { setConfig(config: object): unknown };
}

async function run(cwd: string, tool: string, ...args: string[]) {
  const { code, stdout, stderr } = await spawnProgram(process.execPath, [join(ROOT, 'node_modules', tool), ...args], {
    cwd,
  }).finished;
  if (code !== 0) throw new Error(`${tool} failed:\n${stdout}${stderr}`);
}

/**
 * Gives the client's functions, one for each operation, and its `client`, which takes the configuration.
 * `program` is compiled beside them, to built/program.js.
 */
export async function generateClient(folder: string, document: object, program = ''): Promise<GeneratedClient> {
  writeFileSync(join(folder, 'document.json'), JSON.stringify(document));
  await run(folder, '@hey-api/openapi-ts/bin/run.js', '-i', './document.json', '-o', 'source', '--no-log-file');
  writeFileSync(join(folder, 'source/program.ts'), program);
  const options = [
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--rootDir',
    'source',
    '--outDir',
    'built',
  ];
  await run(folder, 'typescript/bin/tsc', ...options, 'source/index.ts', 'source/program.ts');
  const load = <Module extends object>(name: string) => jest.requireActual<Module>(join(folder, 'built', name));
  return {
    sdk: load<GeneratedClient['sdk']>('index.js'),
    client: load<Pick<GeneratedClient, 'client'>>('client.gen.js').client,
  };
}
