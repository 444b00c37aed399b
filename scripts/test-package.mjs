// Installs bmsc into an empty folder as a user would, and runs test/package/package.slow.spec.ts on what was installed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = join(import.meta.dirname, '..');
const USAGE = `Usage: npm run test:package -- [--git] [--no-scripts] [--install-in DIR | --installed-in DIR]
  --git               installs the checkout's last commit by a git URL, in place of the packed tarball
  --no-scripts        runs no install script of any package
  --install-in DIR    only installs, which needs the registry
  --installed-in DIR  only tests, which needs no network`;
/** What the user's project has beside bmsc. */
const TOOLS = ['jest', 'typescript', '@types/node'];

function readOptions() {
  const [flag, text] = [{ type: 'boolean' }, { type: 'string' }];
  try {
    return parseArgs({ options: { git: flag, 'no-scripts': flag, 'install-in': text, 'installed-in': text } }).values;
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

function run(cwd, [command, ...args], env = {}) {
  const { status } = spawnSync(command, args, { cwd, stdio: 'inherit', env: { ...process.env, ...env } });
  if (status !== 0) throw new Error(`"${[command, ...args].join(' ')}" failed; its output is above.`);
}

function install(project, { git, 'no-scripts': noScripts }) {
  mkdirSync(project, { recursive: true });
  if (readdirSync(project).length > 0) throw new Error(`${project} is not empty.`);
  if (!git) run(ROOT, ['npm', 'pack', '--loglevel=warn', '--pack-destination', project]);
  const source = git ? `git+${pathToFileURL(ROOT)}` : join(project, readdirSync(project)[0]);
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const tools = TOOLS.map((name) => `${name}@${devDependencies[name]}`);
  // Without it npm would install into a project above the folder.
  writeFileSync(join(project, 'package.json'), '{}\n');
  const flags = ['--no-audit', '--no-fund', ...(noScripts ? ['--ignore-scripts'] : [])];
  run(project, ['npm', 'install', ...flags, source, ...tools]);
}

function test(project) {
  run(ROOT, [process.execPath, 'scripts/ready.mjs', '--no-compile']);
  const jest = [process.execPath, 'node_modules/jest/bin/jest.js', '--runInBand', '--verbose'];
  run(ROOT, [...jest, 'test/package/package.slow.spec.ts'], { PACKAGE_PROJECT: project });
}

const options = readOptions();
const named = options['install-in'] ?? options['installed-in'];
const project = named ? resolve(process.env.INIT_CWD ?? '.', named) : mkdtempSync(join(tmpdir(), 'bmsc-package-'));
try {
  if (!options['installed-in']) install(project, options);
  if (!options['install-in']) test(project);
} catch (error) {
  console.error(`bmsc: ${error.message}`);
  process.exitCode = 1;
} finally {
  if (!named) rmSync(project, { recursive: true, force: true });
}
