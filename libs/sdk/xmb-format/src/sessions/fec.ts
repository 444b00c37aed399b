// The two spellings of a session's FEC: the SDP lines of the `fec` property, and `x-bmsc.fec`.
import { FEC_SCHEMES, invalid, MAX_REDUNDANCY_PERCENT, quote, type FecWish } from '@bmsc/model';
import type { SessionPatch, SessionView } from './schema';

const ENCODING_IDS = { none: 0, raptor: 1, raptorq: 6 };

function readFecSdp(sdp: string): FecWish {
  const find = (pattern: string): string | undefined => new RegExp(`^\\s*(?:a=)?${pattern}`, 'im').exec(sdp)?.[1];
  const ref = find('FEC:\\s*(\\d+)') ?? find('FEC-declaration:\\s*(\\d+)');
  const encodingId = ref && find(`FEC-declaration:\\s*${ref}\\s+encoding-id\\s*=\\s*(\\d+)`);
  if (!encodingId) {
    throw invalid('fec', `needs an SDP line such as "a=FEC-declaration:${ref ?? 0} encoding-id=1", not ${quote(sdp)}`);
  }
  const scheme = FEC_SCHEMES.find((known) => ENCODING_IDS[known] === Number(encodingId));
  if (!scheme)
    throw invalid('fec', `encoding-id ${encodingId} is not supported; use 0 (No-Code), 1 (Raptor) or 6 (RaptorQ)`);
  if (!/FEC-redundancy-level/i.test(sdp)) return { scheme };
  const level = Number(find(`FEC-redundancy-level:\\s*(?:${ref}\\s+redundancy-level\\s*=\\s*)?(\\d+)\\s*$`));
  if (level <= MAX_REDUNDANCY_PERCENT) return { scheme, redundancyPercent: level };
  const example = `a=FEC-redundancy-level:${ref} redundancy-level=25`;
  throw invalid('fec', `the redundancy must be given as "${example}", from 0 to ${MAX_REDUNDANCY_PERCENT}`);
}

function writeFecSdp({ scheme = 'raptor', redundancyPercent }: FecWish): string {
  const level = scheme === 'none' || redundancyPercent === undefined ? [] : [redundancyPercent];
  return [
    `a=FEC-declaration:0 encoding-id=${ENCODING_IDS[scheme]}`,
    ...level.map((percent) => `a=FEC-redundancy-level:0 redundancy-level=${percent}`),
    'a=FEC:0',
    '',
  ].join('\r\n');
}

/** `view` has the patch laid over it. Whichever spelling the patch used rewrites the other. */
export function readFec(view: SessionView, patch: SessionPatch): FecWish {
  const sdp = view.fec?.trim() ? view.fec : undefined;
  const short = patch['x-bmsc'] === null ? null : patch['x-bmsc']?.fec;
  if (patch.fec === undefined) {
    const wish = { scheme: view['x-bmsc'].fec.scheme, redundancyPercent: view['x-bmsc'].fec.redundancy };
    if (short === undefined || !sdp) return { ...wish, sdp };
    return { ...wish, sdp: short ? writeFecSdp(wish) : undefined };
  }
  const given = { scheme: short?.scheme ?? undefined, redundancyPercent: short?.redundancy ?? undefined };
  const wish = { ...given, ...(sdp && readFecSdp(sdp)), sdp };
  if ((['scheme', 'redundancyPercent'] as const).some((key) => ![undefined, wish[key]].includes(given[key]))) {
    throw invalid('fec', 'disagrees with x-bmsc.fec; give one of the two');
  }
  return wish;
}
