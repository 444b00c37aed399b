// Keeps the manual's references true.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../support/docs';

const pages = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const manual = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...pages];

function linksOf(page: string) {
  const links = readFileSync(join(ROOT, page), 'utf8').matchAll(/\[([^\]]*)\]\((?!https?:)([^)#]*)#?([^)]*)\)/g);
  return [...links].map(([, text, target, anchor]) => ({
    text,
    path: target ? join(ROOT, dirname(page), target) : join(ROOT, page),
    anchor,
  }));
}

function anchorsIn(path: string) {
  const headings =
    readFileSync(path, 'utf8')
      .toLowerCase()
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

it('links only to files that exist', () => {
  expect(manual.flatMap(linksOf).filter(({ path }) => !existsSync(path))).toEqual([]);
});

it('links only to headings that exist', () => {
  expect(manual.flatMap(linksOf).filter(({ path, anchor }) => anchor && !anchorsIn(path).includes(anchor))).toEqual([]);
});

it('has no mark of a merge, and no change twice in the changelog', () => {
  const linesOf = (page: string) => readFileSync(join(ROOT, page), 'utf8').split('\n');
  expect(manual.filter((page) => linesOf(page).some((line) => /^(<{7}|>{7}) /.test(line)))).toEqual([]);
  const changes = linesOf('CHANGELOG.md').flatMap((line) => /^ *[|-] (\S+(?: \S+){7})/.exec(line)?.[1] ?? []);
  expect(changes.filter((change, at) => changes.indexOf(change) !== at)).toEqual([]);
});

it('lists every page in the README', () => {
  expect(linksOf('README.md').map(({ path }) => path)).toEqual(
    expect.arrayContaining(pages.map((page) => join(ROOT, page))),
  );
});

it('names, for each clause of the conformance table, a test that is there', () => {
  const tests = linksOf('docs/conformance.md').filter(({ path }) => path.endsWith('.spec.ts'));
  expect(tests.length).toBeGreaterThan(0);
  expect(tests.filter(({ text, path }) => !readFileSync(path, 'utf8').includes(text))).toEqual([]);
});
