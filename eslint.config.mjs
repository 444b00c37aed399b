import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', 'test/**/*.ts'];
const PURE_LIBRARIES =
  'announcement,channel,fec,flute,media,planner,procedures,protection,provisioning,rohc,rtp,transcoding,xmb-format,xml';
const PURE = [`libs/{${PURE_LIBRARIES}}/src/**/*.ts`];
const PURE_BUILTINS = ['buffer', 'crypto', 'url', 'util', 'zlib'];

const throughIndex = {
  regex: '^(\\.\\./)+(apps/|libs/|[a-z]+/src)',
  message: 'Reach another project through its @bmsc alias.',
};
const noApps = { regex: '^@bmsc/(api|cli|ingest|sender|transcode|unicast)$', message: 'Only the CLI imports an app.' };
const impure = builtinModules.filter((name) => !PURE_BUILTINS.includes(name)).join('|');
const noIo = {
  regex: `^((node:)?(${impure})|@nestjs/.*|typeorm|pg|bullmq|ioredis|koffi|dgram-as-promised|@bmsc/(?!(${PURE_LIBRARIES.replaceAll(',', '|')})$).*)$`,
  message: 'This library is pure: time and bytes come in as arguments.',
};
const noWire = { regex: '^@bmsc/xmb(-format)?$', message: "Only a face knows xMB's JSON; use the model in its place." };
const BELOW_FACES = [
  'apps/{ingest,sender,transcode,unicast}/**/*.ts',
  'apps/api/src/{announcement,bearers,nmbstf,services,sessions}/**/*.ts',
  'libs/{platform,transcoder}/**/*.ts',
];
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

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
      ...forbid(throughIndex, noApps),
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [reactHooks.configs.flat.recommended],
    languageOptions: { parserOptions: { project: 'apps/console/tsconfig.json' } },
  },
  // That benchmark runs a BM-SC in its own process, to watch the event loop.
  { files: ['apps/cli/**/*.ts', 'bench/announcement.ts'], ignores: TESTS, rules: forbid(throughIndex) },
  { files: BELOW_FACES, ignores: TESTS, rules: forbid(throughIndex, noApps, noWire) },
  {
    files: PURE,
    ignores: TESTS,
    rules: {
      ...forbid(throughIndex, noApps, noIo, noWire),
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance', 'process', 'fetch'],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "MemberExpression[object.name='Date'][property.name='now'], NewExpression[callee.name='Date'][arguments.length=0]",
          message: 'This library is pure: the time comes in as an argument.',
        },
      ],
    },
  },
);
