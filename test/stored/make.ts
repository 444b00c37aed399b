// Makes the fixture of the current data format: `npm run fixture`. It needs ffmpeg, and PostgreSQL 18's pg_dump on the PATH.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startBackends } from '../../apps/cli/src/embedded';
import { DATA_FORMAT } from '../../apps/cli/src/server/data-format';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { Lab } from '../support/lab';
import { startOrigin } from '../support/origin';
import { controlUrl } from '../support/providers';
import { fillAccounts, fillCarousels, fillNmbstf, fillOtherSessions } from './fill';
import { announcedBy, fixtureFolder, postgresMajorOf, rootsOf, SETTINGS, type Facts } from './fixture';

const STORED = ['format', 'tls', 'spool/objects'];

async function answers(ask: (path: string) => Promise<unknown>, paths: string[]) {
  return Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await ask(path)])));
}

async function fill(lab: Lab): Promise<Facts> {
  const { provider, user } = await fillAccounts(lab);
  const origin = await startOrigin();
  const carousels = await fillCarousels(lab, origin).finally(origin.close);
  const waiting = await fillOtherSessions(lab);
  const distSession = await fillNmbstf(lab);
  await eventually(async () => (await queryLab(lab, 'SELECT FROM announcement_changes')).length === 0);
  const services = (await lab.xmb.services()).map(({ id }) => `/services/${id}`);
  const ofServices = services.flatMap((path) => [path, `${path}/sessions`, `${path}/report-summary`]);
  const ofProvider = ['', '/users', '/certificates'].map((part) => `/providers/${provider}${part}`);
  const asProvider = { 'X-Bmsc-Provider': provider };
  const theirs = await lab.operator.call<any[]>('GET', `${lab.file.xmb}/services`, undefined, asProvider);
  const ofTheirs = ['/services', `/services/${theirs[0].id}/sessions`];
  return {
    postgresMajor: postgresMajorOf(lab.dataDir),
    roots: await rootsOf(lab, waiting.path),
    user,
    operator: await answers((path) => lab.operator.call('GET', path), ['/providers', '/areas', ...ofProvider]),
    xmb: await answers((path) => lab.xmb.call('GET', path), [...ofServices, '/reports', '/notifications?limit=1000']),
    xmbOfUser: await answers((path) => lab.operator.call('GET', lab.file.xmb + path, undefined, asProvider), ofTheirs),
    nmbstf: await answers((path) => lab.xmb.call('GET', controlUrl(lab, path)), [distSession]),
    announced: await announcedBy(lab),
    carousels,
    waiting,
  };
}

/** As plain statements that any client can send, without the queues, which hold no facts. */
async function dump(dataDir: string): Promise<string> {
  const backends = await startBackends({ dataDir, queueBackend: 'postgres' }, console.error);
  try {
    const options = ['--inserts', '--no-owner', '--no-privileges', '--exclude-schema=bullmq'];
    const text = execFileSync('pg_dump', [...options, backends.databaseUrl], { encoding: 'utf8' });
    // The npm package's PostgreSQL 18.7 gives each column an option that 18.6 refuses.
    return text.replace(/^(--.*|\\(un)?restrict .*|.* SET \(pg_attver=\d+\);)?\n/gm, '');
  } finally {
    await backends.stop();
  }
}

async function main() {
  const folder = fixtureFolder(`format-${DATA_FORMAT}`);
  if (existsSync(folder)) throw new Error(`${folder} exists. A released fixture never changes: raise DATA_FORMAT.`);
  const lab = await new Lab(SETTINGS).start();
  try {
    const facts = await fill(lab);
    await lab.halt();
    const database = await dump(lab.dataDir);
    mkdirSync(folder);
    writeFileSync(join(folder, 'database.sql'), database);
    writeFileSync(join(folder, 'facts.json'), `${JSON.stringify(facts, null, 1)}\n`);
    for (const name of STORED) cpSync(join(lab.dataDir, name), join(folder, 'data', name), { recursive: true });
    const labFile = readFileSync(join(lab.dataDir, 'lab.json'), 'utf8');
    writeFileSync(join(folder, 'data/lab.json'), labFile.replace(lab.dataDir, 'bmsc-data'));
  } finally {
    await lab.stop();
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
