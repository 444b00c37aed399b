// Reads the source filters of an SDP (RFC 4570 3). TS 26.346 7.3.2.1 has a single source, and other senders have more.
import { faultIn, type Line } from './lines';

/** The only senders to listen to, or those to leave out. */
export interface SourceFilter {
  mode: 'incl' | 'excl';
  sources: string[];
}

export interface Sources {
  /** The sender, or the first of several. */
  source?: string;
  /** Where `source` does not say it all. */
  sourceFilter?: SourceFilter;
}

const START = /^a=source-filter:\s*/i;
const FILTER = /^(incl|excl)\s+IN\s+(\S+)\s+([^\s/]+)\S*\s+([\w.:\s-]+)$/i;
const MULTICAST = /^(22[4-9]\.|23\d\.|ff[\da-f]{2}:)/i;
const OTHER_FAMILY: Record<string, RegExp> = { 4: /:/, 6: /^[\d.]+$/ };

/** The filters of a medium replace those of the session, and one for the flow's own address those for `*`. */
export function readSources(own: Line[], session: Line[], address: string, family: string): Sources {
  const lines = [own, session].map((all) => all.filter(({ text }) => START.test(text))).find(({ length }) => length);
  const filters = (lines ?? []).map(readFilter).filter(({ type }) => type === '*' || type === `IP${family}`);
  const exact = filters.filter(({ destination }) => spelling(destination) === spelling(address));
  const applied = exact.length > 0 ? exact : filters.filter(({ destination }) => destination === '*');
  // A group cannot be a source, though the template of TS 26.347 F.2 names one.
  const isSource = (name: string): boolean => !MULTICAST.test(name) && !OTHER_FAMILY[family].test(name);
  const [included, excluded] = ['incl', 'excl'].map((wanted) => [
    ...new Set(applied.flatMap(({ mode, sources }) => (mode === wanted ? sources.filter(isSource) : []))),
  ]);
  if (included.length === 0) return excluded.length > 0 ? { sourceFilter: { mode: 'excl', sources: excluded } } : {};
  const left = new Set(excluded);
  const sources = included.filter((source) => !left.has(source));
  return { source: sources[0], ...(sources.length !== 1 && { sourceFilter: { mode: 'incl', sources } }) };
}

function readFilter(line: Line): { mode: string; type: string; destination: string; sources: string[] } {
  const [, mode, type, destination, list] = FILTER.exec(line.text.replace(START, '').replace(/\s+/g, ' ')) ?? [];
  if (!mode) throw faultIn(line, 'like a=source-filter: incl IN IP4 * 192.0.2.1');
  return { mode: mode.toLowerCase(), type: type.toUpperCase(), destination, sources: list.split(' ') };
}

function spelling(address: string): string {
  return URL.canParse(`udp://[${address}]`) ? new URL(`udp://[${address}]`).host : address.toLowerCase();
}
