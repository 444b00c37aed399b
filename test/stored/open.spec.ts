// What each released format stored opens whole: the accounts, the resources, and the files, which go on air again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_FORMAT } from '../../apps/cli/src/server/data-format';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds } from '../support/lab';
import { clientOf, controlUrl } from '../support/providers';
import { sha256 } from './fill';
import {
  announcedBy,
  fixtureFolder,
  FORMATS,
  postgresMajorOf,
  readFacts,
  restore,
  rootsOf,
  SETTINGS,
  type Roots,
} from './fixture';

it('has a fixture of every format so far', () => {
  expect(FORMATS.toSorted((a, b) => a - b)).toEqual(Array.from({ length: DATA_FORMAT }, (_, at) => at + 1));
});

describe.each(FORMATS)('format %i', (format) => {
  const facts = readFacts(format);
  const stored = (name: string) => readFileSync(join(fixtureFolder(format), 'data', name), 'utf8');
  const lab = new Lab(SETTINGS);
  let roots: Roots;

  beforeAll(async () => {
    await restore(format, lab.prepare());
    await lab.start();
    roots = await rootsOf(lab, facts.waiting.path);
  });
  afterAll(async () => {
    const { code, stderr } = await lab.stop();
    expect({ code, errors: stderr.match(/.*"level":"error".*/g) }).toEqual({ code: 0, errors: null });
  });

  /** Without the ports of then and now, and without which file of a carousel has its turn. */
  function lasting(answer: unknown) {
    const everyRoot = [...Object.values(roots), ...Object.values(facts.roots)];
    const text = everyRoot.reduce((rest, root) => rest.replaceAll(`${root}/`, '/'), JSON.stringify(answer));
    return JSON.parse(text.replace(/"file-status":"(transmitting|in transmission queue)"/g, '"file-status":"sent"'));
  }

  /** A later release may add properties and notifications, and may take away neither. */
  async function expectAnswers(answers: Record<string, unknown>, get: (path: string) => Promise<any>) {
    for (const [path, then] of Object.entries<any>(answers)) {
      const now = await get(path);
      const kept = path.startsWith('/notifications') ? now.slice(0, then.length) : now;
      expect({ path, answer: lasting(kept) }).toMatchObject({ path, answer: lasting(then) });
    }
  }

  it("keeps PostgreSQL's major version, the authority and the tokens", () => {
    expect(postgresMajorOf(lab.dataDir)).toBe(facts.postgresMajor);
    expect(readFileSync(lab.file.ca, 'utf8')).toBe(stored('tls/ca.pem'));
    const { token, operatorToken } = JSON.parse(stored('lab.json'));
    expect(lab.file).toMatchObject({ token, operatorToken });
  });

  it('answers the operator, both providers and Nmbstf as it did', async () => {
    await expectAnswers(facts.operator, (path) => lab.operator.call('GET', path));
    await expectAnswers(facts.xmb, (path) => lab.xmb.call('GET', path));
    await expectAnswers(facts.xmbOfUser, (path) => clientOf(lab, facts.user).call('GET', path));
    await expectAnswers(facts.nmbstf, (path) => lab.xmb.call('GET', controlUrl(lab, path)));
  });

  it('announces the services', async () => {
    expect(await announcedBy(lab)).toEqual(facts.announced);
  });

  it('goes on with the carousels, without their origin, and gives no used TOI to new bytes', async () => {
    for (const { path, files } of facts.carousels) {
      const session = await lab.xmb.call<any>('GET', path);
      const tuner = await lab.tune(session['x-bmsc'].bearer);
      await eventually(() => {
        const heard = tuner.files.map(({ location, bytes }) => ({ location, sha256: sha256(bytes) }));
        expect(heard).toEqual(expect.arrayContaining(files.map(({ location, sha256 }) => ({ location, sha256 }))));
      });
      if (session['file-session']['ingest-mode'] !== 'Push') continue;
      await lab.xmb.push(session, 'new.txt', 'new');
      expect((await tuner.file('new.txt')).toi).toBeGreaterThan(Math.max(...files.map(({ toi }) => toi)));
    }
  });

  it('sends the files that were waiting', async () => {
    const { path, files } = facts.waiting;
    const tuner = await lab.tune((await lab.xmb.call<any>('GET', path))['x-bmsc'].bearer);
    await lab.xmb.call('PATCH', path, { 'session-start': nowSeconds(), 'session-stop': nowSeconds() + 600 });
    for (const { name, sha256: hash } of files) expect(sha256((await tuner.file(name)).bytes)).toBe(hash);
  });
});
