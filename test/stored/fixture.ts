// The layout of a fixture of stored data, and how a lab is started on one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { startBackends } from '../../apps/cli/src/embedded';
import type { Lab } from '../support/lab';
import { ask } from '../support/repair';

/** What the release that made a fixture knew of it. */
export interface Facts {
  postgresMajor: string;
  /** The roots of the BM-SC's own URLs, which change with its ports. */
  roots: Roots;
  user: { clientId: string; clientSecret: string };
  /** By path: what the operator API, xMB for the provider `lab` and for that of `user`, and Nmbstf answered. */
  operator: Record<string, unknown>;
  xmb: Record<string, unknown>;
  xmbOfUser: Record<string, unknown>;
  nmbstf: Record<string, unknown>;
  /** The `service-id` of each service that was announced, for MBMS and for 5G. */
  announced: { mbms: string[]; mbs: string[] };
  /** Sessions on air, with the objects that a receiver got. */
  carousels: { path: string; files: { location: string; toi: number; sha256: string }[] }[];
  /** A session that has not started, with the files that were acknowledged. */
  waiting: { path: string; files: { name: string; sha256: string }[] };
}

export type Roots = { api: string; ingest: string; unicast: string };

/** Nothing in a fixture may age out, and its pools lie apart from those of the labs that run beside it. */
export const SETTINGS = {
  BMSC_NOTIFICATION_RETENTION_HOURS: '100000',
  BMSC_REPORT_RETENTION_HOURS: '100000',
  BMSC_GROUP_POOL: '239.199.0.0/16',
  BMSC_PORT_POOL: '9600-9699',
  BMSC_PACKET_PORT_POOL: '9700-9799',
};

/** Raise it in the release that brings a new format, and run `npm run fixture`. */
export const LAST_RELEASED_FORMAT = 1;

export const fixtureFolder = (name: string) => join(__dirname, name);

/** `format-N`, and further ones of that format, `format-N-…`. */
export const FIXTURES = readdirSync(__dirname).filter((name) => /^format-\d+(-|$)/.test(name));

export const formatOf = (name: string) => Number(name.split('-')[1]);

export const readFacts = (name: string): Facts =>
  JSON.parse(readFileSync(join(fixtureFolder(name), 'facts.json'), 'utf8'));

export const postgresMajorOf = (dataDir: string) =>
  readFileSync(join(dataDir, 'postgres/cluster/PG_VERSION'), 'utf8').trim();

export async function rootsOf(lab: Lab, anySession: string): Promise<Roots> {
  const session = await lab.xmb.call<any>('GET', anySession);
  const [api, ingest] = [lab.file.xmb, session['files-session']['push-url']].map((url) => new URL(url).origin);
  return { api, ingest, unicast: lab.file.unicast };
}

export async function announcedBy(lab: Lab): Promise<Facts['announced']> {
  const idsIn = async (path: string) => {
    const { text } = await ask(lab.file.unicast + path);
    return [...new Set(text.match(/urn:uuid:[\w-]+/g))].sort();
  };
  return { mbms: await idsIn('/announcement'), mbs: await idsIn('/announcement/mbs') };
}

/** A cluster takes 40 MB, so a fixture holds its dump, which is loaded into a new one before any role runs. */
export async function restore(name: string, dataDir: string, furtherSql = '') {
  cpSync(join(fixtureFolder(name), 'data'), dataDir, { recursive: true });
  const backends = await startBackends({ dataDir, queueBackend: 'postgres' }, console.error);
  const client = new Client(backends.databaseUrl);
  try {
    await client.connect();
    await client.query(readFileSync(join(fixtureFolder(name), 'database.sql'), 'utf8'));
    await client.query(`SET search_path = public; ${furtherSql}`);
  } finally {
    await client.end();
    await backends.stop();
  }
}
