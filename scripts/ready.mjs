// Brings a checkout up to date: installs the dependencies and builds, each only when its inputs have changed.
// --no-compile stops after the generated sources; --rebuild compiles from nothing.
// --if-installed is for npm's own installs, and does nothing after one that has left out the build tools.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

function run(command, ...args) {
  // Standard output belongs to the command that the user asked for.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) {
    console.error(`bmsc: "${[command, ...args].join(' ')}" failed; its output is above.`);
    process.exit(1);
  }
}

function sourcesIn(...folders) {
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /\.(tsx?|css|html|svg)$/.test(path) && !path.endsWith('.spec.ts'))
    .sort();
}

const SWAGGER_FILES = [
  'swagger-ui-bundle.js',
  'swagger-ui.css',
  'swagger-ui-bundle.js.LICENSE.txt',
  'LICENSE',
  'NOTICE',
];
const inSwaggerUi = (name) => join('node_modules/swagger-ui-dist', name);
const isOfConsole = (path) => path.startsWith(join('apps', 'console'));

/** Runs `make` unless `output` exists and the stamp file holds the hash of the inputs. */
function step({ says, inputs, output, stamp, make }) {
  const hash = createHash('sha256');
  for (const path of inputs) hash.update(path).update(readFileSync(path));
  const digest = hash.digest('hex');
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`bmsc: ${says}`);
  make();
  writeFileSync(stamp, digest);
}

/** Whether npm's record of the installed tree has the locked version of every package that is not optional. */
function installed() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(record)) return false;
  const present = JSON.parse(readFileSync(record, 'utf8')).packages;
  return Object.entries(JSON.parse(readFileSync('package-lock.json', 'utf8')).packages).every(
    ([path, locked]) => !path || locked.optional || locked.devOptional || present[path]?.version === locked.version,
  );
}

if (process.argv.includes('--if-installed')) {
  if (!existsSync('node_modules/@nestjs/cli')) process.exit(0);
} else if (!installed()) {
  console.error('bmsc: installing the dependencies');
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
if (process.argv.includes('--rebuild')) rmSync('dist', { recursive: true, force: true });

step({
  says: 'building the FEC kernel',
  inputs: ['scripts/build-kernel.mjs', ...sourcesIn('libs/protocols/fec/assembly')],
  output: 'libs/protocols/fec/src/kernel/binary.generated.ts',
  stamp: 'libs/protocols/fec/src/kernel/.stamp',
  make: () => run(process.execPath, 'scripts/build-kernel.mjs'),
});

if (!process.argv.includes('--no-compile')) {
  step({
    says: 'compiling',
    inputs: [
      'package-lock.json',
      'tsconfig.json',
      'tsconfig.build.json',
      ...sourcesIn('apps', 'libs', 'bench').filter((path) => !isOfConsole(path)),
    ],
    output: 'dist/apps/cli/src/main.js',
    stamp: 'dist/.stamp',
    make: () => run(process.execPath, 'node_modules/@nestjs/cli/bin/nest.js', 'build'),
  });
  step({
    says: 'building the console',
    inputs: ['package-lock.json', 'apps/console/vite.config.mjs', ...sourcesIn('apps/console')],
    output: 'dist/apps/console/index.html',
    stamp: 'dist/.console-stamp',
    make: () => run(process.execPath, 'node_modules/vite/bin/vite.js', 'build', 'apps/console'),
  });
  // As a dependency, swagger-ui-dist would bring users an install script that reports to a third party.
  step({
    says: 'copying Swagger UI',
    inputs: SWAGGER_FILES.map(inSwaggerUi),
    output: 'dist/apps/swagger-ui',
    stamp: 'dist/.swagger-stamp',
    make: () => SWAGGER_FILES.forEach((name) => cpSync(inSwaggerUi(name), join('dist/apps/swagger-ui', name))),
  });
}
