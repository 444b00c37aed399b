import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', 'test/**/*.ts'];
const PURE_BUILTINS = ['buffer', 'crypto', 'url', 'util', 'zlib'];

const MODEL = ['protocols', 'core/transcoding', 'core/model'];
/** Each may import those before it. */
const CORE = ['runtime', 'store', 'descriptions', 'spool', 'jobs', 'http'].map((name) => `core/${name}`);

/** The folders below libs/, with those that they may import. Of two that hold a file, the later counts. */
const LAYERS = [
  { folder: 'protocols', imports: ['protocols'], pure: true },
  { folder: 'net', imports: ['protocols', 'net'] },
  { folder: 'core', imports: [...MODEL, 'net', ...CORE] },
  { folder: 'core/transcoding', imports: ['protocols'], pure: true },
  { folder: 'core/model', imports: MODEL, pure: true },
  ...CORE.map((folder, at) => ({ folder, imports: [...MODEL, 'net', ...CORE.slice(0, at)] })),
  { folder: 'delivery', imports: ['protocols', 'net', 'core', 'delivery'] },
  { folder: 'ue', imports: ['protocols', 'net', 'ue'] },
  { folder: 'ue/planner', imports: ['protocols'], pure: true },
  { folder: 'sdk', imports: [...MODEL, 'net', 'ue', 'sdk'] },
  { folder: 'sdk/xmb-format', imports: MODEL, pure: true },
];

/** Beside the store: the queues' own connections, and the start of the private server. */
const CONNECT_TO_POSTGRES = {
  'core/jobs': 'libs/core/jobs/src/queue-backend.ts',
  cli: 'apps/cli/src/embedded/**/*.ts',
};

const BELOW_FACES = [
  'apps/{ingest,sender,transcode,unicast}/**/*.ts',
  'apps/api/src/{announcement,nmbstf,sessions}/**/*.ts',
];

const { paths } = JSON.parse(readFileSync(join(import.meta.dirname, 'tsconfig.json'), 'utf8')).compilerOptions;
const aliasesIn = (folder) => Object.keys(paths).filter((alias) => paths[alias][0].startsWith(`./${folder}/`));

const throughIndex = {
  regex: '^(\\.\\.?/)+(.*/)?(apps|libs|src)(/|$)',
  message: 'Reach another project through its @bmsc alias.',
};
const noApps = { regex: `^(${aliasesIn('apps').join('|')})$`, message: 'Only the CLI imports an app.' };
const noSql = { regex: '^(typeorm|pg)(/|$)', message: 'SQL lives in the store: add a method to a repository.' };
const noWire = { regex: '^@bmsc/xmb-', message: "Only a face knows xMB's JSON; use the model in its place." };
const impure = builtinModules.filter((name) => !PURE_BUILTINS.includes(name)).join('|');
const noIo = {
  regex: `^((node:)?(${impure})|@nestjs/.*|bullmq|ioredis|koffi|dgram-as-promised|undici)$`,
  message: 'This library is pure: time and bytes come in as arguments.',
};
const noClock = {
  'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance', 'process', 'fetch'],
  'no-restricted-syntax': [
    'error',
    {
      selector:
        "MemberExpression[object.name='Date'][property.name='now'], NewExpression[callee.name='Date'][arguments.length=0]",
      message: 'This library is pure: the time comes in as an argument.',
    },
  ],
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns: [throughIndex, ...patterns] }] });

function onlyBelow({ folder, imports }) {
  const allowed = imports.flatMap((other) => aliasesIn(`libs/${other}`));
  return {
    regex: `^(?!(${allowed.join('|')})$)@bmsc/`,
    message: `libs/${folder} may import only ${imports.join(', ')}.`,
  };
}

function configsOf(layer) {
  const { folder, pure } = layer;
  const patterns = [onlyBelow(layer), ...(folder === 'core/store' ? [] : [noSql]), ...(pure ? [noIo] : [])];
  const rules = { ...forbid(...patterns), ...(pure && noClock) };
  const config = { files: [`libs/${folder}/**/*.ts`], ignores: TESTS, rules };
  const connects = CONNECT_TO_POSTGRES[folder];
  return connects ? [config, { files: [connects], rules: forbid(onlyBelow(layer)) }] : [config];
}

export default defineConfig(
  globalIgnores(['dist', 'bmsc-data', 'coverage', '**/*.generated.ts']),
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: {
      globals: { process: false, console: false, Buffer: false, require: false, module: false, __dirname: false },
    },
  },
  { files: [...TESTS, 'libs/protocols/fec/assembly/**/*.ts'], extends: [tseslint.configs.recommended] },
  { files: TESTS, ignores: ['test/support/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['{apps,libs,bench}/**/*.{ts,tsx}'],
    ignores: [...TESTS, 'libs/protocols/fec/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked, importX.flatConfigs.typescript],
    languageOptions: { parserOptions: { project: 'tsconfig.build.json', tsconfigRootDir: import.meta.dirname } },
    settings: { 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      'no-restricted-properties': [
        'error',
        {
          object: 'AbortSignal',
          property: 'any',
          message: 'It leaks on Node 20 if a signal lives long. See withDeadline.',
        },
      ],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      ...forbid(noApps, noSql),
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [reactHooks.configs.flat.recommended],
    languageOptions: { parserOptions: { project: 'apps/console/tsconfig.json' } },
  },
  { files: BELOW_FACES, ignores: TESTS, rules: forbid(noApps, noSql, noWire) },
  { files: ['apps/cli/**/*.ts'], ignores: TESTS, rules: forbid(noSql) },
  { files: ['bench/**/*.ts'], rules: forbid(noApps) },
  // That benchmark runs a BM-SC in its own process, to watch the event loop.
  { files: [CONNECT_TO_POSTGRES.cli, 'bench/announcement.ts'], rules: forbid() },
  ...LAYERS.flatMap(configsOf),
);
