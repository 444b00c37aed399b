const { paths } = require('./tsconfig.json').compilerOptions;

// `npm test` leaves out two kinds of file. *.long.spec.ts are stories that run media tools or wait for real time.
// *.slow.spec.ts run one at a time, because they play video or kill processes against a clock. Jest called directly
// finds all kinds.
const suites = {
  test: { testPathIgnorePatterns: ['/node_modules/', '\\.(long|slow)\\.spec\\.ts$'] },
  'test:unit': { testMatch: ['<rootDir>/{apps,libs}/**/*.spec.ts'] },
  'test:long': { testMatch: ['<rootDir>/test/**/*.long.spec.ts'] },
  'test:slow': { testMatch: ['<rootDir>/test/**/*.slow.spec.ts'], maxWorkers: 1 },
};

/** @type {import('jest').Config} */
module.exports = {
  testMatch: ['<rootDir>/{apps,libs,test}/**/*.spec.ts'],
  modulePathIgnorePatterns: ['<rootDir>/bmsc-data/', '<rootDir>/received/'],
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([alias, [folder]]) => [`^${alias}$`, `<rootDir>/${folder}`]),
  ),
  transform: {
    '\\.[jt]s$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
  },
  // The excepted packages are ESM-only.
  transformIgnorePatterns: ['/node_modules/(?!(dgram-as-promised|@peculiar|asn1js)/)', '<rootDir>/dist/'],
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.js'],
  reporters: ['default', '<rootDir>/test/support/skip-reporter.js'],
  maxWorkers: 2,
  testTimeout: 120_000,
  ...suites[process.env.npm_lifecycle_event],
};
