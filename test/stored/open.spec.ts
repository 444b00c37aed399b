// What each released format stored opens whole: the accounts, the resources, and the files, which go on air again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBundle } from '@bmsc/announcement';
import { DATA_FORMAT } from '../../apps/cli/src/server/data-format';
import { eventually } from '../support/eventually';
import { Lab, nowSeconds } from '../support/lab';
import { clientOf, controlUrl } from '../support/providers';
import { ask } from '../support/repair';
import { sha256 } from './fill';
import {
  announcedBy,
  fixtureFolder,
  FIXTURES,
  formatOf,
  LAST_RELEASED_FORMAT,
  postgresMajorOf,
  readFacts,
  restore,
  rootsOf,
  SETTINGS,
  type Roots,
} from './fixture';
import { fromFormat1 } from './from-format-1';

it('has a fixture of every released format, and at most one format that is not released', () => {
  const released = Array.from({ length: LAST_RELEASED_FORMAT }, (_, at) => at + 1);
  expect(new Set(FIXTURES.map(formatOf))).toEqual(new Set(released));
  expect([LAST_RELEASED_FORMAT, LAST_RELEASED_FORMAT + 1]).toContain(DATA_FORMAT);
});

/** Files that differ only in their query get a random mark. `format-1.spec.ts` shows that they stay distinct. */
const unmarked = (text: string) => text.replace(/~[\da-f]{8}(?=\.)/g, '');

describe.each(FIXTURES)('%s', (name) => {
  const facts = formatOf(name) === 1 ? fromFormat1(readFacts(name)) : readFacts(name);
  const stored = (file: string) => readFileSync(join(fixtureFolder(name), 'data', file), 'utf8');
  const lab = new Lab(SETTINGS);
  let roots: Roots;

  beforeAll(async () => {
    await restore(name, lab.prepare());
    await lab.start();
    roots = await rootsOf(lab, facts.waiting.path);
  });
  afterAll(async () => {
    const { code, stderr } = await lab.stop();
    expect({ code, errors: stderr.match(/.*"level":"error".*/g) }).toEqual({ code: 0, errors: null });
  });

  /** Without the ports of then and now, which file of a carousel has its turn, and that the origins have gone. */
  function lasting(answer: unknown) {
    const everyRoot = [...Object.values(roots), ...Object.values(facts.roots)];
    const text = everyRoot.reduce((rest, root) => rest.replaceAll(`${root}/`, '/'), JSON.stringify(answer));
    return JSON.parse(unmarked(text), (key, value) => {
      if (key === 'problems') return [];
      // Format 1 wrote a channel attribute, which TS 26.346 7.3.2.2 does not have.
      if (key === 'sdp' && typeof value === 'string') return value.replace(/^a=flute-ch:1\r?\n/m, '');
      // Format 1 showed no ids of pushed files.
      if (key === 'pushed-files') return value.map((file: object) => ({ ...file, id: undefined }));
      if (key === 'time-shift-url') return new URL(value).pathname;
      if (!/^(transmitting|in transmission queue)$/.test(value?.['x-bmsc']?.status)) return value;
      return { ...value, 'file-status': 'sent', 'x-bmsc': { ...value['x-bmsc'], status: 'sent' } };
    });
  }

  /** Notifications may have been added since. */
  async function expectAnswers(answers: Record<string, unknown>, get: (path: string) => Promise<any>) {
    for (const [path, then] of Object.entries<any>(answers)) {
      const now = await get(path);
      const kept = path.startsWith('/notifications') ? now.slice(0, then.length) : now;
      expect({ path, answer: lasting(kept) }).toEqual({ path, answer: lasting(then) });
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

  it('announces the services', () => eventually(async () => expect(await announcedBy(lab)).toEqual(facts.announced)));

  it('renews the announcement at HTTP locations, and withdraws the old ones unless it is plain for 5G-MAG', async () => {
    await eventually(async () => {
      const { fragments, services } = readBundle((await ask(`${lab.file.unicast}/announcement`)).body);
      expect(fragments.filter(({ location }) => !location.startsWith('http://'))).toEqual([]);
      const items = fragments.flatMap(({ content }) => (content.kind === 'envelope' ? content.items : []));
      const withdrawn = items.filter(({ location }) => /^file:.*usd\.xml$/.test(location));
      const claiming = services.filter(({ requiredCapabilities }) => requiredCapabilities.includes(23));
      const isPlain = readFileSync(join(fixtureFolder(name), 'database.sql'), 'utf8').includes('5g-mag');
      expect([withdrawn.length > 0, claiming.length > 0]).toEqual([!isPlain, !isPlain]);
      for (const { location, version, validUntilSeconds } of withdrawn) {
        const moved = items.find((item) => item.location.endsWith(location.replace('file:///service-', '/services/')));
        expect(moved!.version).toBeGreaterThan(version!);
        expect(validUntilSeconds).toBeLessThan(Date.now() / 1000);
      }
    });
  });

  it('takes each service and each unended session back as it shows them, and changes nothing', async () => {
    const sessions = Object.keys(facts.xmb).filter((path) => path.endsWith('/sessions'));
    const paths = sessions.flatMap((path) => [
      path.replace('/sessions', ''),
      ...(facts.xmb[path] as any[]).flatMap(({ id, 'session-state': state }) =>
        state === 'Session Terminated' ? [] : `${path}/${id}`,
      ),
    ]);
    // An SDP counts the updates in its `o=` line.
    const uncounted = (view: unknown) => lasting(JSON.parse(JSON.stringify(view).replace(/(o=- \d+) \d+/g, '$1')));
    for (const path of paths) {
      const shown = await lab.xmb.call('GET', path);
      expect({ path, answer: uncounted(await lab.xmb.call('PUT', path, shown)) }).toEqual({
        path,
        answer: uncounted(shown),
      });
    }
  });

  it('goes on with the carousels, without their origin, and gives no used TOI to new bytes', async () => {
    for (const { path, files } of facts.carousels) {
      const session = await lab.xmb.call<any>('GET', path);
      const tuner = await lab.tune(session['x-bmsc'].bearer);
      await eventually(() => {
        const heard = tuner.files.map(({ location, bytes }) => ({
          location: unmarked(location),
          sha256: sha256(bytes),
        }));
        expect(heard).toEqual(expect.arrayContaining(files.map(({ location, sha256 }) => ({ location, sha256 }))));
      });
      if (session['files-session']['ingest-mode'] !== 'Push') continue;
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
