// `bmsc status`: a running BM-SC's services and sessions, a row for each session.
import { formatEndpoint } from '@bmsc/udp';
import { connectToLab, readLabFile } from '@bmsc/xmb-client';
import type { ServiceOutline, SessionOutline } from '@bmsc/xmb-format';
import { printable } from '../terminal/text';

const HEADINGS = ['PROVIDER', 'SERVICE', 'SESSION', 'TYPE', 'STATE', 'START', 'STOP', 'BEARER', 'KBIT/S', 'LOSS'];
const MAX_NAME_CHARACTERS = 32;

export interface StatusOptions {
  dataDir: string;
  json?: boolean;
}

export async function status({ dataDir, json }: StatusOptions): Promise<void> {
  const { operator } = await connectToLab(await readLabFile(dataDir));
  const newestFirst = await operator.call<ServiceOutline[]>('GET', '/overview');
  const services = newestFirst.map((service) => ({ ...service, sessions: service.sessions.toReversed() })).reverse();
  if (json) return console.log(JSON.stringify({ services }, null, 2));
  if (services.length === 0) return console.log('There are no services. "bmsc apply" makes some from a scenario file.');
  const rows = services.flatMap(({ id, provider, name, label, sessions }) =>
    (sessions.length > 0 ? sessions.map(cellsOf) : [['none']]).map((cells) => [
      provider,
      named(id, name ?? label),
      ...cells,
    ]),
  );
  console.log(table([HEADINGS, ...rows]));
}

function cellsOf(session: SessionOutline): string[] {
  const state = session.state.replace('Session ', '');
  return [
    named(session.id, session.label),
    session.type,
    session.paused && state !== 'Terminated' ? `${state}, paused` : state,
    clock(session.start),
    session.stop === null ? 'never' : clock(session.stop),
    formatEndpoint(session),
    String(session['wire-kbps']),
    session.loss ? `${session.loss} %` : '',
  ];
}

function named(id: number, name: string | null): string {
  const characters = [...(name ?? '')];
  if (characters.length > MAX_NAME_CHARACTERS) characters.splice(MAX_NAME_CHARACTERS - 1, Infinity, '…');
  return `${id} ${characters.join('')}`;
}

/** Local time, with the date unless it is today's. Swedish writes both as ISO 8601 does. */
function clock(unixSeconds: number): string {
  const [day, time] = new Date(unixSeconds * 1000).toLocaleString('sv').split(' ');
  return day === new Date().toLocaleDateString('sv') ? time : `${day} ${time}`;
}

function table(rows: string[][]): string {
  const widths = HEADINGS.map((_, at) => rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  const line = (row: string[]): string => row.map((cell, at) => printable(cell).padEnd(widths[at])).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}
