// A user's project that has bmsc installed, beside jest and TypeScript.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { spawnProgram } from './cli';
import { ROOT } from './docs';
import { cleanEnv } from './lab';

/** Where the `public.ts` of each of the package's entries lies. */
export const ENTRY_FOLDERS: Record<string, string> = {
  announcement: 'libs/protocols/announcement/src',
  client: 'libs/ue',
  fec: 'libs/protocols/fec/src',
  flute: 'libs/protocols/flute/src',
  testing: 'libs/sdk/testing/src',
  xmb: 'libs/sdk/xmb-client/src',
};

export const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Without a registry: a copy of the files that npm would pack, and links to the dependencies alone. */
async function imitateInstall(modules: string) {
  // The manifest's scripts would build again, under the other tests' feet.
  const source = join(dirname(modules), 'source');
  for (const name of ['bin', 'dist', 'docs', 'README.md'])
    cpSync(join(ROOT, name), join(source, name), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const args = ['pack', '--dry-run', '--json', '--offline', '--no-update-notifier'];
  const { stdout } = await spawnProgram('npm', args, { cwd: source }).finished;
  for (const { path } of JSON.parse(stdout)[0].files) cpSync(join(source, path), join(modules, manifest.name, path));
  rmSync(source, { recursive: true });
  const link = (target: string, name: string) => {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(target, join(modules, name));
  };
  for (const name of [...Object.keys(manifest.dependencies), 'jest', 'typescript', '@types/node'])
    link(join(ROOT, 'node_modules', name), name);
  link(join(modules, manifest.name, manifest.bin.bmsc), '.bin/bmsc');
}

/** The project is the one that `npm run test:package` has installed, or else an imitation. */
export function useUserProject() {
  let scratch: string;
  const project = {
    folder: '',
    /** Writes files into a new folder of the project, and gives its path. */
    write(files: Record<string, string>) {
      const folder = mkdtempSync(join(project.folder, 'case-'));
      for (const [name, text] of Object.entries({ 'package.json': '{}', ...files }))
        writeFileSync(join(folder, name), text);
      return folder;
    },
    module: (path: string) => join(project.folder, 'node_modules', path),
    node: (cwd: string, ...args: string[]) => spawnProgram(process.execPath, args, { cwd, env: cleanEnv() }),
  };
  beforeAll(async () => {
    scratch = mkdtempSync(join(tmpdir(), 'bmsc-project-'));
    project.folder = process.env.PACKAGE_PROJECT ?? scratch;
    if (project.folder === scratch) await imitateInstall(project.module(''));
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));
  return project;
}
