// The linter refuses an import that crosses the layers, and the libraries import each other in no loop.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnProgram } from '../support/cli';
import { ROOT } from '../support/docs';

/** A folder, what a file in it imports, and the linter's words against that. */
const IMPORTS: [string, string, RegExp?][] = [
  ['libs/protocols/flute/src', '@bmsc/fec'],
  ['libs/protocols/flute/src', '@bmsc/udp', /libs\/protocols may import only protocols\./],
  ['libs/protocols/flute/src', '@bmsc/packets', /may import only/],
  ['libs/protocols/sdp/src', '@bmsc/model', /may import only/],
  ['libs/protocols/sdp/src', '../../../core/model/src', /through its @bmsc alias/],
  ['libs/protocols/xml/src', 'node:fs', /is pure/],
  ['libs/net/bearer/src', '@bmsc/udp'],
  ['libs/net/rtsp/src', '@bmsc/model', /may import only/],
  ['libs/core/model/src', '@bmsc/sdp'],
  ['libs/core/model/src', '@bmsc/store', /may import only/],
  ['libs/core/model/src', '@bmsc/http-client', /may import only/],
  ['libs/core/model/src', '@nestjs/common', /is pure/],
  ['libs/core/store/src', 'typeorm'],
  ['libs/core/store/src', '@bmsc/jobs', /may import only/],
  ['libs/core/spool/src', 'typeorm', /SQL lives in the store/],
  ['libs/core/jobs/src', 'pg', /SQL lives in the store/],
  ['libs/delivery/download/src', '@bmsc/sender', /may import only/],
  ['libs/ue/client/src', '@bmsc/store', /may import only/],
  ['apps/api/src/xmb', '@bmsc/xmb-format'],
  ['apps/api/src/xmb', 'typeorm', /SQL lives in the store/],
  ['apps/api/src/sessions', '@bmsc/xmb-format', /Only a face/],
  ['apps/sender/src', '@bmsc/ingest', /Only the CLI/],
  ['apps/cli/src', '@bmsc/ingest'],
  ['apps/cli/src', 'pg', /SQL lives in the store/],
];

/** Jest cannot load the linter's configuration. The rules on imports need no types, which take long to read. */
const LINT = `
  import { ESLint } from 'eslint';
  const eslint = new ESLint({
    ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
    overrideConfig: { languageOptions: { parserOptions: { project: false } } },
  });
  const lint = async ([folder, name]) => {
    const [{ messages }] = await eslint.lintText('import "' + name + '";', { filePath: folder + '/new.ts' });
    return messages.map(({ message }) => message).join();
  };
  console.log(JSON.stringify(await Promise.all(JSON.parse(process.argv[1]).map(lint))));`;

it('refuses the imports that cross a layer, and no others', async () => {
  const args = ['--input-type=module', '--eval', LINT, JSON.stringify(IMPORTS)];
  const { code, stdout, stderr } = await spawnProgram(process.execPath, args, { cwd: ROOT }).finished;
  expect({ code, stderr }).toMatchObject({ code: 0 });
  const messages: string[] = JSON.parse(stdout);
  expect(IMPORTS.map(([folder, name], at) => [folder, name, messages[at]])).toEqual(
    IMPORTS.map(([folder, name, refusal]) => [folder, name, refusal ? expect.stringMatching(refusal) : '']),
  );
});

it('has no loop among the libraries, not even of types', () => {
  const config = JSON.parse(readFileSync(join(ROOT, 'tsconfig.json'), 'utf8'));
  const paths: Record<string, [string]> = config.compilerOptions.paths;
  const importsIn = (folder: string) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.spec)\.ts$/.test(name))
      .flatMap((name) => readFileSync(join(ROOT, folder, name), 'utf8').match(/(?<=from ')@bmsc\/[\w-]+/g) ?? []);
  const left = new Map(Object.entries(paths).map(([alias, [folder]]) => [alias, new Set(importsIn(folder))]));
  expect(left.get('@bmsc/flute')).toContain('@bmsc/fec');
  // What imports none of the rest is in no loop.
  for (let size = Infinity; left.size < size;) {
    size = left.size;
    for (const [alias, imports] of left) if (![...imports].some((other) => left.has(other))) left.delete(alias);
  }
  expect(left).toEqual(new Map());
});

describe('the database', () => {
  const sourcesWith = (pattern: RegExp, ...folders: string[]) =>
    folders
      .flatMap((folder) =>
        readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
      )
      .filter((path) => /(?<!\.spec)\.ts$/.test(path) && !path.includes('/migrations/'))
      .filter((path) => pattern.test(readFileSync(join(ROOT, path), 'utf8')));

  it('has its delivery objects written by one file', () => {
    const inSql = /\b(INSERT INTO|UPDATE|DELETE FROM) delivery_objects\b/;
    const byEntity =
      /\b(save|insert|upsert|update|increment|decrement|delete|remove|into|insertMany|updateMany)\(\s*([\w.]+,\s*)?ObjectRow\b/;
    expect(sourcesWith(new RegExp(`${byEntity.source}|${inSql.source}`), 'apps', 'libs')).toEqual([
      'libs/core/store/src/repositories/objects.ts',
    ]);
  });

  it('is spoken to in SQL by the store alone', () => {
    const speakers = sourcesWith(/['"`]\s*(SELECT|INSERT INTO|UPDATE \w+ SET|DELETE FROM)\s/, 'apps', 'libs');
    expect(speakers.length).toBeGreaterThan(0);
    expect(speakers.filter((path) => !path.startsWith('libs/core/store/'))).toEqual([]);
  });
});
