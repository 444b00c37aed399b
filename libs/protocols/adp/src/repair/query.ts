// The query of a file repair request (TS 26.346 9.3.6.1; examples in TR 26.946 7.2.1.4).
//
//   fileURI=<URI> [&Content-MD5=<base64>] [&TOI=<n>] *( &SBN=<n>[-<n>] / &SBN=<n>;ESI=<run>*(,<run>) )
//   run = <n> / <first>-<last> / <first>+<count>
import { quote } from '@bmsc/xml';
import { ProcedureError } from '../error';

/** The start of the text of a 400 answer. */
export const REPAIR_ERRORS = {
  fileNotFound: '0001 File not found',
  md5NotValid: '0002 Content-MD5 not valid',
  outOfRange: '0003 SBN or ESI out of range',
} as const;

/** Knows an error by its four digits, whatever words a server puts after them. */
export function readRepairError(line: string): keyof typeof REPAIR_ERRORS | undefined {
  const code = /\b\d{4}\b/.exec(line)?.[0];
  const names = Object.keys(REPAIR_ERRORS) as (keyof typeof REPAIR_ERRORS)[];
  return names.find((name) => REPAIR_ERRORS[name].slice(0, 4) === code);
}

export interface EsiRun {
  first: number;
  count: number;
}

/** Some symbols of one block, or all source symbols of the blocks `sbn` to `lastSbn`. */
export type BlockRequest = { sbn: number; esis: EsiRun[] } | { sbn: number; lastSbn: number };

export interface RepairQuery {
  fileUri: string;
  /** Base64. Picks the version. */
  contentMd5?: string;
  /** Not in TS 26.346. Tells apart transmissions of the same bytes with different FEC parameters. */
  toi?: number;
  /** Empty for the whole file. */
  blocks: BlockRequest[];
}

/** A file URI may be written as it is, with an `&` of its own, so only a known name ends it. */
const NEXT_PARAMETER = /&(?=(?:fileURI|Content-MD5|TOI|SBN)=)/i;
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:/i;
const NEEDS_NO_ESCAPE = /^[\w.~:/@!$()*,-]+$/;

/** Reads what follows the `?`. Throws a `ProcedureError`. */
export function parseRepairQuery(text: string): RepairQuery {
  const single = new Map<string, string>();
  const blocks: BlockRequest[] = [];
  for (const parameter of text.replace(/^&|&$/g, '').split(NEXT_PARAMETER)) {
    const [, name = '', value = ''] = /^(fileURI|Content-MD5|TOI|SBN)=(.*)$/is.exec(parameter) ?? [];
    const key = name.toLowerCase();
    if (!name) throw new ProcedureError(`The query is ${quote(text)}, and must start with fileURI=`);
    if (single.has(key)) throw new ProcedureError(`${name} is given twice; a request is for one file`);
    if (key === 'sbn') blocks.push(parseBlocks(decode(name, value)));
    else single.set(key, key === 'fileuri' && HAS_SCHEME.test(value) ? value : decode(name, value));
  }
  const [fileUri, md5, toi] = ['fileuri', 'content-md5', 'toi'].map((key) => single.get(key));
  if (!fileUri) throw new ProcedureError("fileURI is missing, and must be the file's Content-Location");
  if (/\p{Cc}/u.test(fileUri)) throw new ProcedureError(`fileURI is ${quote(fileUri)}, and holds a control character`);
  if (/[&;]ESI=/.test(fileUri) && blocks.length === 0)
    throw new ProcedureError('ESI needs a block, as in &SBN=0;ESI=3-5');
  if (toi !== undefined && !/^\d{1,15}$/.test(toi)) {
    throw new ProcedureError(`TOI is ${quote(toi)}, and must be a whole number`);
  }
  return {
    fileUri,
    ...(md5 !== undefined && { contentMd5: parseMd5(md5) }),
    ...(toi !== undefined && { toi: Number(toi) }),
    blocks,
  };
}

function decode(name: string, value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    throw new ProcedureError(`${name} is ${quote(value)}, which is not percent-encoded UTF-8; write % as %25`);
  }
}

/** Here and in a run of ESIs, a space is a `+` that went through a form decoder. */
function parseMd5(text: string): string {
  const digits = /^([a-z\d+/]{22})(==)?$/i.exec(text.replaceAll(' ', '+'))?.[1];
  if (digits) return `${digits}==`;
  throw new ProcedureError(`${REPAIR_ERRORS.md5NotValid}: ${quote(text)} is not 16 bytes in base64`);
}

function parseBlocks(text: string): BlockRequest {
  const [, sbn, last, esis] = (/^(\d{1,15})(?:-(\d{1,15})|[;&]ESI=(.*))?$/is.exec(text) ?? []) as (
    string | undefined
  )[];
  if (sbn === undefined) {
    throw new ProcedureError(`SBN is ${quote(text)}, and must be like 4, 4-7 or 4;ESI=3-5`);
  }
  if (esis !== undefined) return { sbn: Number(sbn), esis: esis.split(',').map(parseRun) };
  if (Number(last ?? sbn) < Number(sbn)) throw new ProcedureError(`The SBN range ${text} ends before it starts`);
  return { sbn: Number(sbn), lastSbn: Number(last ?? sbn) };
}

function parseRun(text: string): EsiRun {
  const [, first, last, length] = (/^(\d{1,15})(?:-(\d{1,15})|[+ ](\d{1,15}))?$/.exec(text) ?? []) as (
    string | undefined
  )[];
  if (first === undefined) throw new ProcedureError(`The ESI ${quote(text)} must be like 4, 696-1198 or 1392+342`);
  const count = last === undefined ? Number(length ?? 1) : Number(last) - Number(first) + 1;
  if (count < 1) throw new ProcedureError(`The ESI range ${quote(text)} holds no symbol`);
  return { first: Number(first), count };
}

export function writeRepairQuery({ fileUri, contentMd5, toi, blocks }: RepairQuery): string {
  return [
    `fileURI=${NEEDS_NO_ESCAPE.test(fileUri) ? fileUri : encodeURIComponent(fileUri)}`,
    ...(contentMd5 === undefined ? [] : [`Content-MD5=${contentMd5}`]),
    ...(toi === undefined ? [] : [`TOI=${toi}`]),
    ...blocks.map((block) => `SBN=${block.sbn}${writeRest(block)}`),
  ].join('&');
}

/** TS 26.346 has `first+count` only as a block's one run. */
function writeRest(block: BlockRequest): string {
  if ('lastSbn' in block) return block.lastSbn > block.sbn ? `-${block.lastSbn}` : '';
  const span = ({ first, count }: EsiRun): string => (block.esis.length > 1 ? `-${first + count - 1}` : `+${count}`);
  return `;ESI=${block.esis.map((run) => `${run.first}${run.count > 1 ? span(run) : ''}`).join(',')}`;
}

/** `serviceUri` is one that the announcement names. */
export function repairUrl(serviceUri: string, query: RepairQuery): string {
  return `${serviceUri}${serviceUri.includes('?') ? '&' : '?'}${writeRepairQuery(query)}`;
}

/** Joins ascending ESIs into runs. */
export function toEsiRuns(esis: Iterable<number>): EsiRun[] {
  const runs: EsiRun[] = [];
  for (const esi of esis) {
    const last = runs.at(-1);
    if (last && last.first + last.count === esi) last.count++;
    else runs.push({ first: esi, count: 1 });
  }
  return runs;
}
