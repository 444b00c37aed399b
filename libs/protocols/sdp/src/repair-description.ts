// The FEC Repair Stream Description (TS 26.346 8.2.2.13). A bundle has one, for the repair flows of all its sessions.
import { MAX_FLOWS } from './reader';
import { REPAIR_PROTOCOL } from './repair-flows';

const REPAIR_SECTION = new RegExp(`^m=application \\d+ ${REPAIR_PROTOCOL} [^]*`, 'm');

const lineOf = (sdp: string, start: string): string => new RegExp(`^${start}.*\\r?\\n`, 'm').exec(sdp)?.[0] ?? '';
const numbersOf = (sdp: string, start: string): number[] => (lineOf(sdp, start).match(/\d+/g) ?? []).map(Number);

/**
 * Takes the repair section out of each of the descriptions that `writeProxySdp` gave. Those beyond what one SDP can
 * hold keep theirs.
 */
export function separateRepairFlows(sdps: string[]): { sources: string[]; repair?: string } {
  const moved = sdps.filter((sdp) => REPAIR_SECTION.test(sdp)).slice(0, MAX_FLOWS);
  if (moved.length === 0) return { sources: sdps };
  const [first] = moved;
  const filter = lineOf(first, 'a=source-filter:');
  const sections = moved.map((sdp) => {
    const own = lineOf(sdp, 'a=source-filter:');
    return `${REPAIR_SECTION.exec(sdp)?.[0]}${own.trim() === filter.trim() ? '' : own}`;
  });
  const times = moved.map((sdp) => numbersOf(sdp, 't='));
  const start = Math.min(...times.map(([from]) => from));
  const stop = times.some(([, to]) => to === 0) ? 0 : Math.max(...times.map(([, to]) => to));
  const version = moved.reduce((sum, sdp) => sum + numbersOf(sdp, 'o=')[1], 0);
  const origin = lineOf(first, 'o=').replace(/^o=- (\d+) \d+/, `o=fec $1 ${version}`);
  const repair = ['v=0\n', origin, 's=FEC repair flows\n', `t=${start} ${stop}\n`, filter, ...new Set(sections)];
  return {
    sources: sdps.map((sdp) => (moved.includes(sdp) ? sdp.replace(REPAIR_SECTION, '') : sdp)),
    repair: repair.join('').replace(/\r?\n/g, '\r\n'),
  };
}
